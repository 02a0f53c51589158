using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using static Guardian.Protocol.Policies.Hours;

namespace Guardian.Protocol.Backtests;

/// <summary>Plays an account's history against a policy, with a user who answers "it was me" at once.</summary>
internal sealed class Replay
{
    private readonly Policy policy;
    private readonly Dictionary<Address, TokenBook> books;
    private readonly List<(long Quarter, Amount Fee)> fees = [];
    private DateTimeOffset quietUntil;

    private Replay(Policy policy)
    {
        this.policy = policy;
        books = policy.Caps.ToDictionary(cap => cap.Token, cap => new TokenBook(cap, policy));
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
            replay.books[token].Balance = balance;
        foreach (var block in blocks)
        {
            foreach (var (token, balance) in block.Balances)
                replay.books[token].Balance = balance;
            foreach (var step in block.Steps)
            {
                findings.AddRange(replay.Play(block, step));
                replay.Settle(step);
            }
        }

        return findings;
    }

    private List<Finding> Play(BlockTrace block, Step step)
    {
        var time = block.Time;
        var byToken = step.Movements.ToLookup(movement => movement.Event.Token);
        List<Charge> charges =
        [
            .. byToken
                .Where(moves => books.ContainsKey(moves.Key))
                .Select(moves => books[moves.Key].Assess(step, moves, time)),
        ];
        var unlisted = byToken.Where(moves => !books.ContainsKey(moves.Key)).ToList();
        var feesSpent = FeesAt(time).SaturatingAdd(step.StrkFee);
        var stop = StopOf(step, charges, unlisted.SelectMany(moves => moves), feesSpent);

        // What validation wrote survives a revert, so only a refusal there costs nothing.
        if (stop != Stop.FeeBudget && !step.StrkFee.IsZero)
            fees.Add((QuarterOf(time), step.StrkFee));

        List<Finding> findings = [];
        var isQuiet = time < quietUntil;
        foreach (var charge in charges)
        {
            var book = books[charge.Token];
            book.Apply(step, charge, time, stop is not null);
            if (charge.Outflow.IsZero && charge.Counted.IsZero)
                continue;
            var asked = stop switch
            {
                null when !step.IsSignedByTwo => book.Ask(charge, time, isQuiet),
                Stop.OverCap when charge.IsOver => Question.OverCap,
                _ => null,
            };
            Add(charge.Token, charge.Outflow, charge.Counted, charge, asked);
        }

        foreach (var moves in unlisted)
        {
            var outflow = moves.Where(move => !move.Event.IsApproval).Select(move => move.Event.Amount).Total();
            if (!outflow.IsZero || moves.Any(IsByHand))
                Add(moves.Key, outflow, Amount.Zero, null, null);
        }

        if (stop == Stop.FeeBudget && findings.Count == 0)
            Add(Token.Strk.Address, Amount.Zero, Amount.Zero, null, null);
        if (stop != Stop.FeeBudget && !isQuiet && !step.StrkFee.IsZero && policy.IsNear(feesSpent, policy.FeeBudget))
        {
            Add(Token.Strk.Address, Amount.Zero, Amount.Zero, null, Question.NearFeeBudget);
        }

        if (findings.Exists(finding => finding.Asked is not null))
            Confirm(time);
        return findings;

        void Add(Address token, Amount outflow, Amount counted, Charge? charge, Question? asked) =>
            findings.Add(
                new(
                    block.Header.Number,
                    time,
                    step.Transaction,
                    token,
                    outflow,
                    counted,
                    charge?.Demand,
                    charge?.Cap,
                    stop,
                    asked
                )
            );
    }

    private Stop? StopOf(Step step, List<Charge> charges, IEnumerable<Movement> unlisted, Amount feesSpent)
    {
        if (!step.StrkFee.IsZero && feesSpent > policy.FeeBudget)
            return Stop.FeeBudget;
        if (step.IsSignedByTwo)
            return null;
        if (!policy.AllowUnlisted && unlisted.Any(IsByHand))
            return Stop.Unlisted;
        if (charges.Exists(charge => charge.IsOver))
            return Stop.OverCap;
        return charges.Exists(charge => !charge.Denied.IsZero) ? Stop.ApprovalStopped : null;
    }

    private static bool IsByHand(Movement movement) =>
        movement.Kind is MovementKind.Transfer or MovementKind.Approval or MovementKind.Increase
        && !movement.Event.Amount.IsZero;

    private void Settle(Step step)
    {
        foreach (var inflow in step.Inflows)
        {
            if (books.TryGetValue(inflow.Token, out var book))
                book.Balance = book.Balance?.SaturatingAdd(inflow.Amount);
        }

        foreach (var fee in step.Fees)
        {
            if (books.TryGetValue(fee.Token, out var book))
                book.Balance = book.Balance?.SaturatingSubtract(fee.Amount);
        }
    }

    private void Confirm(DateTimeOffset time)
    {
        quietUntil = time + policy.Window * 1.25;
        foreach (var book in books.Values)
            book.Confirm();
    }

    // A fee counts until a whole window after the end of its quarter.
    private Amount FeesAt(DateTimeOffset time)
    {
        fees.RemoveAll(entry => entry.Quarter < QuarterOf(time) - 4);
        return fees.Select(entry => entry.Fee).Total();
    }

    private long QuarterOf(DateTimeOffset time) => HourOf(time) / ((long)policy.Window.TotalHours / 4);
}
