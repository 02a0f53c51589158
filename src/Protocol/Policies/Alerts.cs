namespace Guardian.Protocol.Policies;

/// <summary>The thresholds at which the user is asked "was this you?". A node and a backtest both use them.</summary>
internal static class Alerts
{
    public static readonly TimeSpan DrainSpan = TimeSpan.FromDays(7);

    /// <param name="limit">A cap or the fee budget.</param>
    public static bool IsNear(this Policy policy, Amount used, Amount limit) => Reaches(used, limit, policy.AlertShare);

    /// <param name="gone">What left in <see cref="DrainSpan"/>.</param>
    /// <param name="promised">What open allowances may still take.</param>
    public static bool IsDraining(this Policy policy, Amount gone, Amount promised, Amount balance) =>
        Reaches(gone.SaturatingAdd(promised), balance.SaturatingAdd(gone), policy.DrainShare);

    private static bool Reaches(Amount part, Amount whole, ushort share) =>
        !part.IsZero && part.ToBigInteger() * Cap.Whole >= whole.ToBigInteger() * share;
}
