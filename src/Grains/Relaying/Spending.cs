using System.Collections.Immutable;
using Guardian.Protocol.Tokens;

namespace Guardian.Grains.Relaying;

/// <summary>The fees that this node has paid for one guarded account.</summary>
/// <param name="Charged">The latest transactions, so that one charged again after a crash counts once.</param>
internal sealed record Spending(ImmutableDictionary<JobKind, Spent> Kinds, ImmutableList<Felt> Charged)
{
    private const int Remembered = 32;

    /// <summary>
    /// A thief can propose until the relay budget for cancelling is gone. So past its budget a defence is only slowed,
    /// to a pace that fits in the last quarter of the shortest security period.
    /// </summary>
    public static TimeSpan Pace { get; } = TimeSpan.FromMinutes(10);

    public static Spending None { get; } = new(ImmutableDictionary<JobKind, Spent>.Empty, []);

    /// <summary>Why a job of this kind cannot be sent now; null when it can.</summary>
    public string? WhyRefused(JobKind kind, Amount budget, DateTimeOffset now)
    {
        if (Today(kind, now) is not { } spent || spent.Fees < budget)
            return null;
        var gone =
            $"This node's relay budget for the account, {Token.Strk.Format(budget)} a day for {Words(kind)}, "
            + "is used up.";
        return kind == JobKind.Other ? $"{gone} It returns at midnight UTC. Any funded account can send this sooner."
            : now < spent.At + Pace ? $"{gone} Until midnight UTC it sends one every {Pace.TotalMinutes} minutes."
            : null;
    }

    public Spending Charge(JobKind kind, Felt transaction, Amount fee, DateTimeOffset now) =>
        Charged.Contains(transaction)
            ? this
            : new(
                Kinds.SetItem(kind, new(fee.SaturatingAdd(Today(kind, now)?.Fees ?? Amount.Zero), now)),
                [.. Charged.TakeLast(Remembered - 1), transaction]
            );

    private static string Words(JobKind kind) =>
        kind switch
        {
            JobKind.Freeze => "freezes",
            JobKind.Cancel => "cancellations",
            JobKind.Revoke => "revocations",
            JobKind.Recovery => "rotations and new owner keys",
            _ => "actions that lock nothing",
        };

    private Spent? Today(JobKind kind, DateTimeOffset now) =>
        Kinds.GetValueOrDefault(kind) is { } spent && spent.At.UtcDateTime.Date >= now.UtcDateTime.Date ? spent : null;
}

/// <summary>The fees of one day, and the time of the last.</summary>
internal sealed record Spent(Amount Fees, DateTimeOffset At);
