using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;

namespace Guardian.Node.Tests.Rules;

public class HeadroomEstimateTests
{
    [Fact]
    public void Estimate_never_misses_a_question_that_a_reading_would_raise()
    {
        var (estimated, asked) = (0, 0);
        for (var seed = 0; seed < 300; seed++)
        {
            var (random, scene) = (new Random(seed), new Scene());
            var share = (ushort)random.Next(500, 9000);
            var policy = scene.Chain.Policy with
            {
                Caps = [Cap.OfShare(Scene.Token, share)],
                FeeBudget = Policy.FeeUnit * 500u,
            };
            var truth = new Truth(scene.Chain with { Policy = policy });
            var record = scene.Record.ApplyReading(truth.Read());
            for (var step = 0; step < 40 && record.Causes.Count == 0; step++)
            {
                var activity = truth.Pay(random);
                var (reading, context) = (truth.Read(), new RuleContext(activity.Time, new()));
                var read = record.ApplyBlock(activity, reading, context).ApplyReading(reading);
                var quick = HeadroomEstimate.TryApplyWithoutRpc(record, activity, context);
                Assert.True(quick is null || read.Causes.Count == 0, $"Seed {seed} missed a question at step {step}.");
                (record, estimated, asked) = (
                    quick ?? read,
                    estimated + (quick is null ? 0 : 1),
                    asked + read.Causes.Count
                );
            }
        }

        Assert.True(
            estimated > 1000 && asked > 100,
            $"{estimated} blocks were estimated, and {asked} questions raised."
        );
    }

    [Fact]
    public void Anything_but_a_plain_payment_is_read_from_the_chain()
    {
        var scene = new Scene();
        var (payment, fee) = (
            Scene.Transfer(1),
            new TokenEvent(Scene.Token, false, scene.Chain.Address, Thief.Address, 1u)
        );
        AccountRecord? TryApplyWithoutRpc(AccountTransaction transaction, int days = 0, ulong blocks = 1) =>
            HeadroomEstimate.TryApplyWithoutRpc(
                scene.Record,
                new(scene.Block + blocks, scene.Now.AddDays(days), [transaction]),
                new(scene.Now, new())
            );

        Assert.Equal(1u, TryApplyWithoutRpc(payment)!.Headrooms[0].Spent);
        Assert.Null(TryApplyWithoutRpc(payment, days: 8));
        Assert.Null(TryApplyWithoutRpc(payment, blocks: 0));
        Assert.Null(TryApplyWithoutRpc(payment with { Tokens = [fee with { IsApproval = true }] }));
        Assert.Null(TryApplyWithoutRpc(payment with { Fees = [fee] }));
        Assert.Null(TryApplyWithoutRpc(payment with { Events = [] }));
        Assert.Null(
            TryApplyWithoutRpc(payment with { Events = [new AccountEvent.EpochStarted(1, Scene.Owner.PublicKey)] })
        );
    }

    [Fact]
    public void Reading_from_a_lagging_node_or_from_before_a_reorg_is_not_estimated_from()
    {
        var scene = new Scene();
        var (record, context) = (scene.Record, new RuleContext(scene.Now, new()));
        var activity = new Activity(scene.Block + 1, scene.Now, [Scene.Transfer(1)]);

        Assert.NotNull(
            HeadroomEstimate.TryApplyWithoutRpc(
                record,
                activity with
                {
                    ReadingsDoubtedUntil = scene.Now.AddSeconds(-1),
                },
                context
            )
        );
        Assert.Null(
            HeadroomEstimate.TryApplyWithoutRpc(
                record,
                activity with
                {
                    ReadingsDoubtedUntil = scene.Now.AddSeconds(1),
                },
                context
            )
        );
        Assert.Null(
            HeadroomEstimate.TryApplyWithoutRpc((record with { ChainBlock = scene.Block - 1 }), activity, context)
        );
    }

    /// <summary>What a reading gives as money comes and goes, and the window moves on.</summary>
    private sealed class Truth(AccountState chain)
    {
        private readonly List<(DateTimeOffset At, uint Amount, uint Balance, uint Offer)> spends = [];
        private (ulong Block, DateTimeOffset Now, uint Balance) state = (10, chain.Now, 100_000);

        public Activity Pay(Random random)
        {
            var deposit = random.Next(8) == 0 ? (uint)random.Next(50_000) : 0;
            state = (
                state.Block + 1,
                state.Now.AddMinutes(random.Next(random.Next(4) == 0 ? 3000 : 60)),
                state.Balance + deposit
            );
            var (amount, fee) = (
                (uint)random.Next(1, (int)state.Balance / 12),
                (uint)random.Next((int)state.Balance / 20)
            );
            var offer = (uint)random.Next(1, 90);
            spends.Add((state.Now, amount, state.Balance, offer));
            state.Balance -= amount + fee;
            var transaction = Scene.Transfer(amount);
            return new(
                state.Block,
                state.Now,
                [
                    transaction with
                    {
                        Fees = [transaction.Tokens[0] with { Amount = fee }],
                        MaxFee = Policy.FeeUnit * offer - 1u,
                    },
                ]
            );
        }

        public Reading Read()
        {
            var window = spends.FindAll(spend => spend.At > state.Now - chain.Policy.Window);
            var cap = chain.Policy.Caps[0].For(window.Select(spend => spend.Balance).Append(state.Balance).Max());
            return new(
                state.Block,
                chain with
                {
                    Now = state.Now,
                    FeesSpent = Policy.FeeUnit * (uint)window.Sum(spend => spend.Offer),
                },
                [new(Scene.Token, state.Balance, cap, (uint)window.Sum(spend => spend.Amount), null, 0u, null)],
                [],
                Reading.NoBallots
            );
        }
    }
}
