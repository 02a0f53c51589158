using System.Numerics;

namespace Guardian.Contract.Tests.Promises;

/// <summary>P1, and the part of P3 that is about spending. The window's length stays the same in a history.</summary>
internal sealed class OutflowMonitor
{
    private readonly List<Snapshot> seen = [];
    private readonly List<Outflow> outflows = [];
    private readonly List<(DateTimeOffset Time, BigInteger Fee)> fees = [];
    private readonly Dictionary<Address, Granted> grants = [];

    /// <param name="applied">The change that the step put in force, if any.</param>
    public void Check(Step step, Change? applied)
    {
        seen.Add(step.Before);
        if (step.Done is Grant grant)
        {
            step.Require(step.ByQuorum || step.ByTwoParties, "P1: only the quorum or two parties grant headroom");
            grants[grant.Token] = new(grant.Amount.ToBigInteger(), grant.Until);
        }

        if (step.Done is Rotate || applied is not null)
            grants.Clear();
        if (!(step.Done is RunCalls && step.ByTwoParties))
        {
            var pairs = step.Before.Holdings.Zip(step.After.Holdings);
            foreach (var (before, after) in pairs.Where(pair => pair.Second.Safe < pair.First.Safe))
                CheckOutflow(step, before.Token, before.Safe - after.Safe);
        }

        CheckFees(step);
        if (applied is NewOwnerKey)
            fees.Clear();
        if (step is { Done: MakeChange { Change: NewOwnerKey }, Before.State.IsSecondClass: true })
            outflows.Clear();
    }

    private void CheckOutflow(Step step, Address token, BigInteger amount)
    {
        var state = step.Before.State;
        step.Require(step.ByOwner || step.ByRecovery, "P3: guardians alone cannot spend");
        step.Require(step.Move.Signers.Any(key => key.PublicKey == state.Signer), "P2: only the signer spends");
        step.Require(!state.IsFrozen, "P2: nothing leaves a frozen account");

        var window = state.Policy.Window;
        var peak = seen.Where(past => past.State.Now >= step.Time - 1.25 * window)
            .Max(past => past.Holdings.Single(holding => holding.Token == token).Balance);
        var rule = state.Policy.CapOf(token)!;
        var cap = BigInteger.Min(
            rule.Amount.ToBigInteger(),
            rule.Share == 0 ? rule.Amount.ToBigInteger() : peak * rule.Share / Cap.Whole
        );
        var live = grants.GetValueOrDefault(token) is { } grant && step.Time < grant.Until ? grant : null;
        outflows.Add(new(step.Time, token, amount, cap, live));

        var recent = outflows.Where(outflow => outflow.Token == token && outflow.Time >= step.Time - window).ToList();
        var total = Sum(recent.Select(outflow => outflow.Amount));
        var used = recent.Select(outflow => outflow.Grant).OfType<Granted>().Distinct();
        var allowed = recent.Max(outflow => outflow.Cap) + Sum(used.Select(granted => granted.Amount));
        step.Require(
            total <= allowed,
            $"P1: {total} was moved or promised in one window, where the cap and grants allow {allowed}"
        );
    }

    private void CheckFees(Step step)
    {
        if (step.Before.Strk == step.After.Strk)
            return;
        var policy = step.Before.State.Policy;
        fees.Add((step.Time, (step.Before.Strk - step.After.Strk).ToBigInteger()));
        var burnt = Sum(fees.Where(paid => paid.Time >= step.Time - policy.Window).Select(paid => paid.Fee));
        step.Require(
            burnt <= policy.FeeBudget.ToBigInteger(),
            $"P1: {burnt} fri were burnt in one window, past the fee budget"
        );
    }

    private static BigInteger Sum(IEnumerable<BigInteger> amounts) =>
        amounts.Aggregate(BigInteger.Zero, BigInteger.Add);

    private sealed record Outflow(
        DateTimeOffset Time,
        Address Token,
        BigInteger Amount,
        BigInteger Cap,
        Granted? Grant
    );

    // A class, so that two grants of the same amount and time are still two.
    private sealed class Granted(BigInteger amount, DateTimeOffset until)
    {
        public BigInteger Amount => amount;

        public DateTimeOffset Until => until;
    }
}
