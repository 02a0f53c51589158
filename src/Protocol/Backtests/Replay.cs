using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using static Guardian.Protocol.Policies.Hours;

namespace Guardian.Protocol.Backtests;

/// <summary>Plays an account's history against a policy, with a user who answers "it was me" at once.</summary>
internal sealed class Replay
{
    private readonly Policy policy;
    private readonly Dictionary<Address, TokenLedger> ledgers;
    private readonly List<(long Quarter, Amount Fee)> fees = [];
    private readonly CapWindow total;
    private DateTimeOffset quietUntil;

    private Replay(Policy policy)
    {
        this.policy = policy;
        total = new(Cap.OfAmount(default, policy.Total?.Amount ?? Cap.MaxAmount), policy.Window);
        ledgers = policy.Caps.ToDictionary(cap => cap.Token, cap => new TokenLedger(cap, policy));
    }

    /// <param name="balances">Those before the first block, where the user gave them.</param>
    public static List<Finding> Run(
        Policy policy,
        IEnumerable<BlockTrace> blocks,
        IReadOnlyDictionary<Address, Amount> balances
    )
    {
        var (replay, findings) = (new Replay(policy), new List<Finding>());
        foreach (var (token, balance) in balances)
            replay.ledgers[token].Balance = balance;
        foreach (var block in blocks)
        {
            foreach (var (token, balance) in block.Balances)
                replay.ledgers[token].Balance = balance;
            foreach (var traced in block.Transactions)
            {
                findings.AddRange(replay.Play(block, traced));
                replay.ApplyInflowsAndFees(traced);
            }
        }

        return findings;
    }

    private List<Finding> Play(BlockTrace block, TransactionTrace traced)
    {
        var time = block.Time;
        var byToken = traced.Movements.ToLookup(movement => movement.Event.Token);
        List<CapUsage> usages =
        [
            .. byToken
                .Where(moves => ledgers.ContainsKey(moves.Key))
                .Select(moves => ledgers[moves.Key].Assess(traced, moves, time)),
        ];
        var unlisted = byToken.Where(moves => !ledgers.ContainsKey(moves.Key)).ToList();
        var feesSpent = FeesAt(time).SaturatingAdd(traced.StrkFee);
        var weighed = policy.Total?.Of(usages.Select(usage => (usage.Token, usage.Counted))) ?? Amount.Zero;
        var (totalSpent, totalCap) = total.At(time, Amount.Zero);
        var stop = StopReasonOf(traced, usages, unlisted.SelectMany(moves => moves), feesSpent)
            ?? (weighed > totalCap - totalSpent ? StopReason.OverTotal : null);
        if (stop is null && !weighed.IsZero)
            total.Record(time, weighed, Amount.Zero);

        // The fee budget is charged in validation, which a revert does not undo. Only a refusal there is free.
        if (stop != StopReason.FeeBudget && !traced.StrkFee.IsZero)
            fees.Add((QuarterOf(time), traced.StrkFee));

        List<Finding> findings = [];
        var isQuiet = time < quietUntil;
        foreach (var usage in usages)
        {
            var ledger = ledgers[usage.Token];
            ledger.Apply(traced, usage, time, stop is not null);
            if (usage.Outflow.IsZero && usage.Counted.IsZero)
                continue;
            var asked = stop switch
            {
                null when !traced.IsSignedByTwo && !(usage.Counted.IsZero && usage.Outflow == usage.ToTrusted) =>
                    ledger.Ask(usage, time, isQuiet) ?? AskOfTotal(time, isQuiet),
                StopReason.OverTotal => AlertReason.OverCap,
                StopReason.OverCap when usage.IsOver => AlertReason.OverCap,
                _ => null,
            };
            Add(usage.Token, usage.Outflow, usage.Counted, usage, asked);
        }

        foreach (var moves in unlisted)
        {
            var outflow = moves.Where(move => !move.Event.IsApproval).Select(move => move.Event.Amount).Total();
            if (!outflow.IsZero || moves.Any(IsDirectCall))
                Add(moves.Key, outflow, Amount.Zero, null, null);
        }

        if (stop is StopReason.FeeBudget or StopReason.CallNotListed && findings.Count == 0)
            Add(Token.Strk.Address, Amount.Zero, Amount.Zero, null, null);
        if (
            stop != StopReason.FeeBudget
            && !isQuiet
            && !traced.StrkFee.IsZero
            && policy.IsNear(feesSpent, policy.FeeBudget)
        )
        {
            Add(Token.Strk.Address, Amount.Zero, Amount.Zero, null, AlertReason.NearFeeBudget);
        }

        if (findings.Exists(finding => finding.Asked is not null))
            Confirm(time);
        return findings;

        void Add(Address token, Amount outflow, Amount counted, CapUsage? usage, AlertReason? asked) =>
            findings.Add(
                new(
                    block.Header.Number,
                    time,
                    traced.Transaction,
                    token,
                    outflow,
                    counted,
                    usage?.SpentAfter,
                    usage?.Cap,
                    stop,
                    asked
                )
                {
                    Call =
                        stop == StopReason.CallNotListed && RefusedCall(traced) is { } call
                            ? ExtensionWords.Name(call.To, call.Selector)
                            : null,
                }
            );
    }

    private AlertReason? AskOfTotal(DateTimeOffset time, bool isQuiet)
    {
        if (policy.Total is not { } cap)
            return null;
        var unconfirmed = cap.Of(ledgers.Select(pair => (pair.Key, pair.Value.Unconfirmed(time))));
        var counted = isQuiet ? Amount.Zero : total.At(time, Amount.Zero).Spent;
        return policy.IsNear(Amount.Max(counted, unconfirmed), cap.Amount) ? AlertReason.NearTotal : null;
    }

    private Call? RefusedCall(TransactionTrace traced) =>
        policy.Calls is not { } listed
            ? null
            : traced.Calls.FirstOrDefault(call =>
                !(Erc20.IsStandard(call.Selector) && (policy.AllowUnlisted || policy.CapOf(call.To) is not null))
                && !listed.Any(entry => entry.Allows(traced.Account, call))
            );

    private StopReason? StopReasonOf(
        TransactionTrace traced,
        List<CapUsage> usages,
        IEnumerable<Movement> unlisted,
        Amount feesSpent
    )
    {
        if (!traced.StrkFee.IsZero && feesSpent > policy.FeeBudget)
            return StopReason.FeeBudget;
        if (traced.IsSignedByTwo)
            return null;
        if (
            !policy.AllowUnlisted
            && unlisted.Any(move =>
                IsDirectCall(move)
                && policy.Calls?.Any(entry => entry.Contract == move.Event.Token && Erc20.IsStandard(entry.Selector))
                    != true
            )
        )
            return StopReason.Unlisted;
        if (RefusedCall(traced) is not null)
            return StopReason.CallNotListed;
        if (usages.Exists(usage => usage.IsOver))
            return StopReason.OverCap;
        if (usages.TrueForAll(usage => usage.PulledThroughStopped.IsZero))
            return null;
        return policy.Calls is null ? StopReason.ApprovalStopped : StopReason.AllowanceEnded;
    }

    private static bool IsDirectCall(Movement movement) =>
        movement.Kind is MovementKind.Transfer or MovementKind.Approval or MovementKind.Increase
        && !movement.Event.Amount.IsZero;

    private void ApplyInflowsAndFees(TransactionTrace traced)
    {
        foreach (var inflow in traced.Inflows)
        {
            if (ledgers.TryGetValue(inflow.Token, out var ledger))
                ledger.Balance = ledger.Balance?.SaturatingAdd(inflow.Amount);
        }

        foreach (var fee in traced.Fees)
        {
            if (ledgers.TryGetValue(fee.Token, out var ledger))
                ledger.Balance = ledger.Balance?.SaturatingSubtract(fee.Amount);
        }
    }

    private void Confirm(DateTimeOffset time)
    {
        quietUntil = time + policy.Window * 1.25;
        foreach (var ledger in ledgers.Values)
            ledger.Confirm();
    }

    // A fee counts until a whole window after the end of its quarter.
    private Amount FeesAt(DateTimeOffset time)
    {
        fees.RemoveAll(entry => entry.Quarter < QuarterOf(time) - 4);
        return fees.Select(entry => entry.Fee).Total();
    }

    private long QuarterOf(DateTimeOffset time) => HourOf(time) / ((long)policy.Window.TotalHours / 4);
}
