using System.Text.Json;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Guardian.Starknet.Transactions;

namespace Guardian.Contract.Tests.Validation;

/// <summary>The limits are written twice, in Cairo and in C#. These tests keep the two the same.</summary>
public sealed class ValidatorTests(SharedChains chains) : AccountTest(chains)
{
    [Theory, OnBothChains(false), OnBothChains(true)]
    public async Task A_ballots_policy_is_valid_exactly_when_the_contract_sets_it(ChainKind kind, bool extended)
    {
        await OpenAsync(kind);
        var state = await StateAsync();
        await AgreeAsync(kind, settings =>
        {
            var policy = extended ? settings.NextExtension(DefaultPolicy) : settings.NextPolicy();
            var ballot = Ballot.For(state, new MakeChange(new NewPolicy(policy)));
            var fault = Record.Exception(() => BallotChecks.CheckedHash(new(ballot)));

            // What the ballot's hash cannot hold gets no votes, and must fail as the contract decodes its arguments.
            var canBeSigned = Record.Exception(() => ballot.Hash()) is null;
            return (policy, fault, canBeSigned ? Signed(ballot, Owner, Recovery) : ballot.ToCall());
        });
    }

    [Theory, OnBothChains]
    public async Task Parties_are_valid_exactly_when_the_contract_deploys_with_them(ChainKind kind)
    {
        await OpenAsync(kind);
        await AgreeAsync(kind, settings => Deployment(settings.NextAccount(DefaultPolicy)));
    }

    [Theory, OnBothChains]
    public async Task A_policy_is_valid_exactly_when_the_contract_deploys_with_it(ChainKind kind)
    {
        await OpenAsync(kind);
        await AgreeAsync(kind, settings => Deployment(Plan(settings.NextPolicy())));
    }

    [Fact]
    public void An_account_that_can_never_be_deployed_has_no_address_to_fund()
    {
        var plan = Plan(new([]) { Window = 6 * Hour });
        var error = Assert.Throws<GuardianException>(() => plan.Address);
        Assert.Equal(
            (GuardianError.BadPolicy, "The window of 6 hours is not a multiple of 4 hours."),
            (error.Error, error.Message)
        );
        Assert.Throws<GuardianException>(() => plan.ConstructorCalldata);
        Assert.Contains($"Owner = {Owner.PublicKey}", plan.ToString());

        error = Assert.Throws<GuardianException>(() =>
            (Plan(new([])) with { Guardians = TwoOfThree with { Quorum = 4 } }).Address
        );
        Assert.Equal(
            (GuardianError.BadRequest, "The quorum of 4 is not from 1 to 3, the number of guardians."),
            (error.Error, error.Message)
        );
    }

    [Fact]
    public void No_ballot_is_signed_for_keys_that_the_contract_would_refuse()
    {
        (Change Change, string Cause)[] cases =
        [
            (new NewGuardians(TwoOfThree with { Quorum = 0 }), "The quorum of 0"),
            (new NewGuardians(GuardianSet.Of(1, Ann.PublicKey, Ann.PublicKey)), "is used twice"),
            (new NewOwnerKey(PublicKey.Zero), "The owner key 0x0 is no Stark public key"),
            (new NewRecoveryKey(new(5u)), "The recovery key 0x5 is no Stark public key"),
        ];
        foreach (var (change, cause) in cases)
        {
            var ballot = new Ballot(
                ChainIds.Sepolia,
                Stranger,
                new Propose(Party.Owner, change),
                0,
                1u,
                DateTimeOffset.UnixEpoch
            );
            Assert.Contains(cause, Assert.Throws<FormatException>(() => BallotChecks.CheckedHash(new(ballot))).Message);
        }
    }

    [Fact]
    public void A_watch_only_policy_has_its_own_limits_and_loses_what_needs_a_contract()
    {
        var cap = Cap.OfShare(Stranger, 1000);
        var policy = new Policy([cap])
        {
            Window = Hour,
            SecurityPeriod = default,
            AnswerKeys = [1u],
        };
        var watched = policy.ValidateForWatching();
        Assert.Equal((Hour, false, 0), (watched.Window, watched.ActOnSilence, watched.AnswerKeys.Count));

        (Policy Policy, string Cause)[] cases =
        [
            (policy with { Caps = [] }, "at least one cap"),
            (policy with { Caps = [cap, cap] }, "given twice"),
            (policy with { Caps = [null!] }, "holds a null"),
            (policy with { Caps = [cap with { Share = Cap.Whole + 1 }] }, "more than 100%"),
            (policy with { Caps = [.. Enumerable.Repeat(cap, 17)] }, "at most 16 caps"),
            (policy with { Window = Hour - Second }, "not from 1 hour to 30 days"),
            (policy with { Window = 30 * Day + Second }, "not from 1 hour to 30 days"),
            (policy with { DrainShare = 0 }, "The drain share must be at least 0.01%"),
        ];
        foreach (var (bad, cause) in cases)
        {
            var error = Assert.Throws<GuardianException>(bad.ValidateForWatching);
            Assert.Equal(GuardianError.BadPolicy, error.Error);
            Assert.Contains(cause, error.Message);
        }
    }

    private static (object, Exception?, Call) Deployment(NewAccount plan) =>
        (
            new object[] { plan.Owner, plan.Recovery, plan.Guardians, plan.Policy },
            Record.Exception(plan.Validate),
            UniversalDeployer.Deploy(NewAccount.SecondClassHash, plan.Salt, Calldata.Of(plan))
        );

    /// <summary>Runs each case's call with no transaction, so that every case meets the same state.</summary>
    private async Task AgreeAsync(ChainKind kind, Func<RandomSettings, (object Case, Exception? Fault, Call Call)> draw)
    {
        var (seeds, accepted) = (kind == ChainKind.Sandbox ? 600 : 40, 0);
        for (var seed = 0; seed < seeds; seed++)
        {
            var (drawn, fault, call) = draw(new(seed, Me));
            Assert.True(fault is null or FormatException or GuardianException, $"Seed {seed}: {fault}");
            var refusal = await ErrorOfAsync(() => Chain.Client.CallAsync(call));
            if ((fault is null) != (refusal is null))
            {
                Assert.Fail(
                    $"Seed {seed}. The validator: {fault?.Message ?? "valid"} The contract: {refusal ?? "valid"}. "
                        + JsonSerializer.Serialize(drawn, ProtocolJson.Options)
                );
            }

            accepted += fault is null ? 1 : 0;
        }

        // Agreement means little unless both verdicts are common.
        Assert.InRange(accepted, seeds / 5, seeds * 4 / 5);
    }
}
