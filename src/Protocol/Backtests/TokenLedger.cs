using Guardian.Protocol.Policies;
using static Guardian.Protocol.Policies.Hours;

namespace Guardian.Protocol.Backtests;

/// <summary>One guarded token in a replay: what the contract counts of it, and what a node would ask about.</summary>
internal sealed class TokenLedger(Cap cap, Policy policy)
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(31);

    private readonly CapWindow window = new(cap, policy.Window);
    private readonly Dictionary<Address, TrackedAllowance> allowances = [];

    // What left since the user last said "it was me".
    private readonly List<(DateTimeOffset Time, Amount Amount)> unconfirmed = [];

    /// <summary>
    /// The real balance, so transfers that the policy would have stopped lower it too. Null when it is not known.
    /// </summary>
    public Amount? Balance { get; set; }

    /// <summary>
    /// What the contract would count for a transaction's movements of this token. It changes nothing.
    /// </summary>
    public CapUsage Assess(TransactionTrace traced, IEnumerable<Movement> movements, DateTimeOffset time)
    {
        var (trusted, others) = (
            movements.Where(IsTrusted).Select(move => move.Event.Amount).Total(),
            movements.Where(move => !IsTrusted(move)).ToList()
        );
        var usage = policy.Calls is null
            ? AssessWithAllowances(traced, others, time)
            : AssessListed(traced, others, time);
        return usage with { Outflow = usage.Outflow.SaturatingAdd(trusted), ToTrusted = trusted };

        bool IsTrusted(Movement move) => move.Kind == MovementKind.Transfer && policy.Trusts(cap.Token, move.Event.To);
    }

    /// <summary>What has left in the window that the user has not confirmed.</summary>
    public Amount Unconfirmed(DateTimeOffset time) => Since(time - policy.Window);

    /// <summary>An allowance ends with its transaction, and counts for what was pulled through it.</summary>
    private CapUsage AssessListed(TransactionTrace traced, List<Movement> movements, DateTimeOffset time)
    {
        var outflow = movements.Where(move => !move.Event.IsApproval).Select(move => move.Event.Amount).Total();
        var (spent, limit) = window.At(time, Balance ?? Amount.Zero);
        var counted = traced is { IsOwn: true, IsSignedByTwo: false } ? outflow : Amount.Zero;
        return new(
            cap.Token,
            outflow,
            counted,
            spent,
            limit,
            traced.IsOwn ? Amount.Zero : outflow,
            new Dictionary<Address, TrackedAllowance>()
        );
    }

    private CapUsage AssessWithAllowances(TransactionTrace traced, List<Movement> movements, DateTimeOffset time)
    {
        var after = new Dictionary<Address, TrackedAllowance>(allowances);
        Amount counted = Amount.Zero,
            outflow = Amount.Zero,
            denied = Amount.Zero;
        foreach (var (token, kind) in movements)
        {
            var known = after.GetValueOrDefault(token.To) is { WasStopped: false } open ? open.Left : Amount.Zero;
            if (kind is MovementKind.Approval or MovementKind.Increase && token.Amount > known)
            {
                counted = counted.SaturatingAdd(kind == MovementKind.Approval ? token.Amount : token.Amount - known);
                after[token.To] = new(token.Amount, time, traced.Transaction);
            }
            else if (kind == MovementKind.Approval && after.TryGetValue(token.To, out var lowered))
            {
                after[token.To] = lowered with { Left = token.Amount };
            }
            else if (!token.IsApproval)
            {
                outflow = outflow.SaturatingAdd(token.Amount);
                var (uncounted, stopped) =
                    kind == MovementKind.Pull
                        ? DrawFromAllowances(after, token.To, token.Amount, time)
                        : (token.Amount, Amount.Zero);
                denied = denied.SaturatingAdd(stopped);

                // The account runs no code when a spender pulls in a transaction of its own.
                if (traced.IsOwn)
                    counted = counted.SaturatingAdd(uncounted);
            }
        }

        foreach (var (report, _) in movements.Where(movement => movement.Kind == MovementKind.AllowanceReport))
        {
            if (after.TryGetValue(report.To, out var open))
                after[report.To] = open with { Left = Amount.Min(open.Left, report.Amount) };
        }

        var (spent, limit) = window.At(time, Balance ?? Amount.Zero);
        return new(cap.Token, outflow, traced.IsSignedByTwo ? Amount.Zero : counted, spent, limit, denied, after);
    }

    public void Apply(TransactionTrace traced, CapUsage usage, DateTimeOffset time, bool stopped)
    {
        foreach (var (spender, allowance) in usage.Allowances)
        {
            if (!stopped || allowance.WasStopped)
                allowances[spender] = allowance;
            else if (allowance.GivenIn == traced.Transaction)
                allowances[spender] = allowance with { WasStopped = true };
        }

        foreach (var (spender, _) in allowances.Where(pair => pair.Value.Left.IsZero))
            allowances.Remove(spender);
        if (!stopped && !usage.Counted.IsZero)
            window.Record(time, usage.Counted, Balance ?? Amount.Zero);
        unconfirmed.RemoveAll(entry => entry.Time < time - Longest);
        if (!stopped && !traced.IsSignedByTwo)
            unconfirmed.Add((time, usage.Outflow - usage.ToTrusted));
        Balance = Balance?.SaturatingSubtract(usage.Outflow);
    }

    /// <param name="isQuiet">Whether the contract's count still holds spends that the user has confirmed.</param>
    public AlertReason? Ask(CapUsage usage, DateTimeOffset time, bool isQuiet)
    {
        var promised = allowances
            .Values.Where(open => open is { WasStopped: false, IsConfirmed: false })
            .Select(open => open.Left)
            .Total();
        var exposed = Amount.Max(isQuiet ? Amount.Zero : usage.SpentAfter, Unconfirmed(time).SaturatingAdd(promised));
        if (policy.IsNear(exposed, usage.Cap))
            return AlertReason.NearCap;
        return Balance is { } left && policy.IsDraining(Since(time - Alerts.DrainSpan), promised, left)
            ? AlertReason.SlowDrain
            : null;
    }

    private Amount Since(DateTimeOffset start) =>
        unconfirmed.Where(entry => HourOf(entry.Time) >= HourOf(start)).Select(entry => entry.Amount).Total();

    public void Confirm()
    {
        unconfirmed.Clear();
        foreach (var (spender, allowance) in allowances.ToList())
            allowances[spender] = allowance with { IsConfirmed = true };
    }

    /// <summary>
    /// A Transfer does not name its spender, so it is drawn from the recipient's allowance, then from the newest.
    /// </summary>
    /// <returns>What no allowance counted within the window covers, and what only a stopped one does.</returns>
    private (Amount Uncounted, Amount Stopped) DrawFromAllowances(
        Dictionary<Address, TrackedAllowance> open,
        Address recipient,
        Amount amount,
        DateTimeOffset time
    )
    {
        Amount rest = amount,
            covered = Amount.Zero,
            stopped = Amount.Zero;
        var likeliestFirst = open.OrderByDescending(pair => (pair.Key == recipient, pair.Value.Given)).ToList();
        foreach (var (spender, allowance) in likeliestFirst)
        {
            var part = Amount.Min(rest, allowance.Left);
            (open[spender], rest) = (allowance with { Left = allowance.Left - part }, rest - part);
            if (allowance.WasStopped)
                stopped += part;
            else if (HourOf(allowance.Given) >= HourOf(time - policy.Window))
                covered += part;
        }

        return (amount - covered, stopped);
    }
}

internal sealed record TrackedAllowance(Amount Left, DateTimeOffset Given, Felt GivenIn)
{
    public bool WasStopped { get; init; }

    public bool IsConfirmed { get; init; }
}

/// <summary>How much of one cap a transaction would use.</summary>
/// <param name="Spent">What counted before it.</param>
/// <param name="PulledThroughStopped">What was pulled through an approval that would have been stopped.</param>
/// <param name="Allowances">As the transaction left them.</param>
internal sealed record CapUsage(
    Address Token,
    Amount Outflow,
    Amount Counted,
    Amount Spent,
    Amount Cap,
    Amount PulledThroughStopped,
    IReadOnlyDictionary<Address, TrackedAllowance> Allowances
)
{
    /// <summary>The part of the outflow that went to trusted recipients.</summary>
    public Amount ToTrusted { get; init; }

    public Amount SpentAfter => Spent.SaturatingAdd(Counted);

    public bool IsOver => Counted > Cap.SaturatingSubtract(Spent);
}
