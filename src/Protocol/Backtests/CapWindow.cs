using Guardian.Protocol.Policies;
using static Guardian.Protocol.Policies.Hours;

namespace Guardian.Protocol.Backtests;

/// <summary>
/// The contract's count of one token. Spends in the same quarter of the window count together, until a whole window
/// after the end of the hour of the last one.
/// </summary>
internal sealed class CapWindow(Cap cap, TimeSpan window)
{
    // The contract keeps a balance in 112 bits.
    private static readonly Amount MaxPeak = (UInt128.One << 112) - 1;

    private readonly long hours = (long)window.TotalHours;
    private readonly List<(long Hour, Amount Spent, Amount Peak)> entries = [];

    /// <param name="balance">The one before the spend.</param>
    public (Amount Spent, Amount Cap) At(DateTimeOffset time, Amount balance)
    {
        entries.RemoveAll(entry => entry.Hour < HourOf(time) - hours);
        var peak = Amount.Min(MaxPeak, entries.Select(entry => entry.Peak).Append(balance).Max());
        var limit = cap.Share == 0 ? cap.Amount : Amount.Min(cap.Amount, peak * (uint)cap.Share / (uint)Cap.Whole);
        return (entries.Select(entry => entry.Spent).Total(), limit);
    }

    public void Record(DateTimeOffset time, Amount amount, Amount balance)
    {
        var hour = HourOf(time);
        if (entries is [.., var last] && last.Hour >= hour - hour % (hours / 4))
            entries[^1] = (hour, last.Spent + amount, Amount.Max(last.Peak, balance));
        else
            entries.Add((hour, amount, balance));
    }
}
