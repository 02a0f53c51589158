using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Guardian.Protocol;

namespace Guardian.Node.Tests.Releases;

/// <summary>Deployed accounts and other operators' nodes compute these hashes too, and are not upgraded with us.</summary>
public sealed class BallotTests
{
    private const string FileName = "ballots.json";

    private static readonly DateTimeOffset Noon = new(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);

    [Theory, OnEveryVersion]
    public async Task Every_action_keeps_its_json_typed_data_hash_and_call(string version)
    {
        var release = await Release.OpenAsync(version, own => own.WriteAsync(FileName, Samples().Select(Describe)));

        Assert.All(release.Read(FileName).AsArray(), recorded =>
        {
            var today = Describe(recorded!["ballot"].Deserialize<Ballot>(ProtocolJson.Options)!);
            Compatibility.AssertKeepsValues(recorded, today);
            Assert.Equal(recorded["typed_data"]!.ToJsonString(), today["typed_data"]!.ToJsonString());
        });
    }

    [Fact]
    public void Samples_for_the_next_release_have_every_action_and_change()
    {
        var actions = Samples().Select(ballot => ballot.Action).ToList();
        Assert.Empty(KindsOf<AccountAction>().Except(actions.Select(action => action.GetType())));
        Assert.Empty(KindsOf<Change>().Except(actions.OfType<MakeChange>().Select(made => made.Change.GetType())));

        static IEnumerable<Type> KindsOf<T>() =>
            typeof(T).GetCustomAttributes<JsonDerivedTypeAttribute>().Select(kind => kind.DerivedType);
    }

    private static JsonNode Describe(Ballot ballot)
    {
        var vote = ballot.Sign(SampleKeys.GuardianNode);
        var described = new Dictionary<string, object?>
        {
            ["ballot"] = ballot,
            ["confirms"] = ballot.Confirms,
            ["typed_data"] = JsonNode.Parse(ballot.ToTypedData()),
            ["hash"] = ballot.Hash(),
            ["vote"] = vote,
            ["answer"] = SignedBallot.Answered(ballot, SampleKeys.Answer).Answer,
            ["call"] = ballot.Action.IsOnChain ? ballot.ToCall(vote) : null,
            ["message_signature"] = ballot.Action is SignMessage ? ballot.ToMessageSignature(vote) : null,
        };
        return JsonSerializer.SerializeToNode(described, ProtocolJson.Options)!;
    }

    private static IEnumerable<Ballot> Samples()
    {
        var key = SampleKeys.Recovery.PublicKey;
        Change[] changes =
        [
            new NewOwnerKey(key),
            new NewRecoveryKey(key),
            new NewGuardians(SampleKeys.Guardians),
            new NewPolicy(ReleasedAccount.OfThisVersion().Account.Policy with { AllowPermits = true }),
            new NewCode(0xc0deu),
            new NewPolicy(new([])) { DropsExtension = true },
            new NewPolicy(
                ReleasedAccount.OfThisVersion().Account.Policy with
                {
                    Calls =
                    [
                        new(new(0xdeu), 0x5eu)
                        {
                            SelfAt = [2],
                            Pins = [new(0, 9u)],
                            Takes = [Sandbox.DevChain.Strk],
                        },
                    ],
                    Trusted = [new(new(0xabcu), [Sandbox.DevChain.Strk])],
                    Total = new(5u, [new(Sandbox.DevChain.Strk, 6u)]),
                    AllowLogins = true,
                }
            ),
        ];
        AccountAction[] actions =
        [
            new Freeze(),
            new Unfreeze(),
            new Rotate(),
            new Grant(Sandbox.DevChain.Strk, TestChain.Tokens(100), Noon.AddHours(4)),
            new RunCalls([Call.Of(Sandbox.DevChain.Strk, "transfer", 0xabcu, 5u, 0u)]),
            .. changes.Select(change => new MakeChange(change)),
            .. changes.Select(change => new Propose(Party.Owner, change)),
            new Propose(Party.Recovery, changes[0]),
            new Propose(Party.Quorum, changes[0]),
            .. Enum.GetValues<Party>().Select(party => new CancelProposal(party, 0x1du)),
            new RemoveCall(new(0xdeu), 0x5eu),
            new SignMessage(0x4a54u),
            new Confirm(0x1du),
            new SetContact(new("user@example.org", "https://wallet.example/hook"), Noon),
            new SetContact(new("user@example.org"), Noon),
        ];
        var ballot = new Ballot(Felt.FromShortString("SN_MAIN"), new(0xacc0u), new Confirm(), 3, 0x5a17u, Noon);
        return [ballot.Confirming(42, 0xb10cu), .. actions.Select(action => ballot with { Action = action })];
    }
}
