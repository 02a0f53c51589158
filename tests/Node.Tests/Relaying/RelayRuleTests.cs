using Guardian.Grains.Relaying;
using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Relaying;

public sealed class RelayRuleTests
{
    private static readonly DateTimeOffset Noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly Amount Budget = 100u;

    [Fact]
    public void Nothing_that_a_thief_can_cause_uses_the_budget_of_a_recovery()
    {
        RelayJob[] thiefs =
        [
            Job("freeze"),
            Job("cancel_proposal"),
            Job("revoke_allowance"),
            Job("propose_change", locks: false),
            Job("trigger_signer_escape", locks: false),
        ];
        var spending = thiefs
            .Index()
            .Aggregate(Spending.None, (sum, job) => sum.Charge(job.Item.Kind(), (uint)job.Index, Budget, Noon));

        RelayJob[] users =
        [
            Job("rotate"),
            Job("set_signer_public_key", locks: false),
            Job("trigger_signer_escape", locks: false, argument: 2),
            Job("escape_signer", locks: false, argument: 2),
        ];
        Assert.All(thiefs, job => Assert.NotNull(spending.WhyRefused(job.Kind(), Budget, Noon)));
        Assert.All(users, job => Assert.Null(spending.WhyRefused(job.Kind(), Budget, Noon)));
    }

    [Fact]
    public void Revocations_use_up_neither_freezes_nor_cancellations()
    {
        var spending = Spending.None.Charge(Job("revoke_allowance").Kind(), 1u, Budget, Noon);
        Assert.Null(spending.WhyRefused(Job("freeze").Kind(), Budget, Noon));
        Assert.Null(spending.WhyRefused(Job("cancel_proposal").Kind(), Budget, Noon));
    }

    [Fact]
    public void Past_its_budget_a_defence_is_slowed_and_the_rest_waits_for_midnight()
    {
        var spending = Spending.None.Charge(JobKind.Cancel, 1u, Budget, Noon).Charge(JobKind.Other, 2u, Budget, Noon);
        Assert.NotNull(spending.WhyRefused(JobKind.Cancel, Budget, Noon + Spending.Pace / 2));
        Assert.Null(spending.WhyRefused(JobKind.Cancel, Budget, Noon + Spending.Pace));
        Assert.NotNull(spending.WhyRefused(JobKind.Other, Budget, Noon.AddHours(12).AddSeconds(-1)));
        Assert.Null(spending.WhyRefused(JobKind.Other, Budget, Noon.AddHours(12)));
    }

    [Fact]
    public void A_transaction_charged_twice_counts_once()
    {
        var spending = Spending.None.Charge(JobKind.Other, 1u, 60u, Noon).Charge(JobKind.Other, 1u, 60u, Noon);
        Assert.Null(spending.WhyRefused(JobKind.Other, Budget, Noon));
    }

    [Fact]
    public void One_accounts_many_locks_do_not_keep_anothers_waiting()
    {
        var queue = new JobQueue(TimeProvider.System);
        RelayJob[] jobs =
        [
            Job("cancel_proposal", argument: 1),
            Job("cancel_proposal", argument: 2),
            Job("freeze", account: 2),
        ];
        foreach (var job in jobs)
            _ = queue.Join(job, out _);

        List<RelayJob> served = [];
        while (queue.InTurn.FirstOrDefault() is { } next)
        {
            served.Add(next);
            queue.Finish(next, RelayReply.Refused("No."));
        }

        Assert.Equal([jobs[0], jobs[2], jobs[1]], served);
    }

    [Fact]
    public void Recovery_takes_its_turn_among_the_locks_and_the_rest_waits()
    {
        var queue = new JobQueue(TimeProvider.System);
        RelayJob[] jobs =
        [
            Job("grant", locks: false),
            Job("set_signer_public_key", locks: false, account: 2),
            Job("freeze", account: 3),
        ];
        foreach (var job in jobs)
            _ = queue.Join(job, out _);

        Assert.Equal([jobs[1], jobs[2], jobs[0]], queue.InTurn);

        // The new key would lift the freeze that this needs.
        var revocation = Job("revoke_allowance", account: 2);
        _ = queue.Join(revocation, out _);
        Assert.Equal([jobs[2], revocation, jobs[0]], queue.InTurn);
    }

    [Fact]
    public void Margins_narrow_to_stay_under_the_ceiling()
    {
        var estimate = new FeeEstimate(new(default, new(100, 100), default), 10_000u);
        Assert.Equal(30_000u, Bid.For(estimate, ceiling: 30_000u).MaxFee);
        Assert.Equal(16_500u, Bid.For(estimate, ceiling: 29_999u).MaxFee);
    }

    private static RelayJob Job(string entryPoint, bool locks = true, uint argument = 0, uint account = 1) =>
        new(Call.Of(new(account), entryPoint, argument), locks);
}
