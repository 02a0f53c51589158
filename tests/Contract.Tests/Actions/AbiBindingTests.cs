using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Rpc;

namespace Guardian.Contract.Tests.Actions;

/// <summary>
/// The bindings are written by hand. Here each value goes by its name in the built ABI, and no two are alike, so a
/// member that moves or changes its type fails a test.
/// </summary>
public sealed class AbiBindingTests
{
    private const string Votes = """
        "authorization": {"salt": 31, "expiry": 32, "votes": [{"key": 33, "r": 34, "s": 35}]}
        """;

    private const string RulesJson = """
        {"caps": [{"token": 11, "share": 12, "amount": 13}], "window": 14, "security_period": 15, "fee_budget": 16,
         "allow_unlisted": true, "allow_permits": false, "answer_keys": [17],
         "watch": {"alert_share": 18, "drain_share": 19, "act_on_silence": true}}
        """;

    private const string FriendsJson = """{"quorum": 2, "keys": [21, 22, 23]}""";
    private const string CallsJson = """[{"to": 1, "selector": 2, "calldata": [3]}]""";

    private static readonly ContractAbi Abi = ContractAbi.Parse(AccountClass.First.Sierra.Abi);
    private static readonly GuardianSet Friends = new(2, [Key(21), Key(22), Key(23)]);
    private static readonly Call[] Calls = [new(At(1), 2u, [3u])];

    private static readonly Policy Rules = new([new(At(11), 12, 13u)])
    {
        Window = TimeSpan.FromSeconds(14),
        SecurityPeriod = TimeSpan.FromSeconds(15),
        FeeBudget = 16u,
        AllowUnlisted = true,
        AnswerKeys = [17u],
        AlertShare = 18,
        DrainShare = 19,
    };

    private static readonly (Change Change, string Variant, string Function, string Argument, string Json)[] Changes =
    [
        (new NewOwnerKey(Key(1)), "OwnerKey", "set_signer_public_key", "key", "1"),
        (new NewRecoveryKey(Key(1)), "RecoveryKey", "set_recovery_key", "key", "1"),
        (new NewGuardians(Friends), "Guardians", "set_guardians", "guardians", FriendsJson),
        (new NewPolicy(Rules), "Policy", "set_policy", "policy", RulesJson),
        (new NewCode(1u), "Code", "upgrade", "class_hash", "1"),
    ];

    [Fact]
    public void Every_action_makes_the_call_that_the_abi_describes()
    {
        (AccountAction Action, string Function, string Arguments)[] actions =
        [
            (new Freeze(), "freeze", ""),
            (new Unfreeze(), "unfreeze", ""),
            (new Rotate(), "rotate", ""),
            (new Grant(At(1), 2u, Time(3)), "grant", """ "token": 1, "amount": 2, "until": 3, """),
            (new RunCalls(Calls), "run_calls", $""" "calls": {CallsJson}, """),
            .. Changes.Select(c =>
                ((AccountAction)new MakeChange(c.Change), c.Function, $"\"{c.Argument}\": {c.Json},")
            ),
            .. Changes
                .Skip(1)
                .Select(c =>
                    (
                        (AccountAction)new Propose(Party.Owner, c.Change),
                        "propose_change",
                        $$""" "change": {"{{c.Variant}}": {{c.Json}} }, """
                    )
                ),
            .. Enum.GetValues<Party>()
                .SelectMany(party =>
                    new (AccountAction, string, string)[]
                    {
                        (
                            new Propose(party, Changes[0].Change),
                            "trigger_signer_escape",
                            $""" "party": "{party}", "key": 1, """
                        ),
                        (new CancelProposal(party, 7u), "cancel_proposal", $""" "party": "{party}", "id": 7, """),
                    }
                ),
        ];
        foreach (var (action, function, arguments) in actions)
        {
            var ballot = new Ballot(ChainIds.Sepolia, At(99), action, 0, 31u, Time(32));
            Is(function, arguments + Votes, ballot.ToCall(new Vote(Key(33), new(34u, 35u))));
        }

        // cancel_escape is a second name for cancel_proposal, kept for other tools.
        Assert.Equal(
            Abi.Functions.Where(f => f.Inputs is [.., { Name: "authorization" }]).Select(f => f.Name).Order(),
            actions.Select(action => action.Function).Append("cancel_escape").Distinct().Order()
        );
    }

    [Fact]
    public void So_do_the_calls_without_votes_and_the_constructor()
    {
        var account = Answering("is_action_used", """{"hash": 1}""", "true");
        var escape = new Proposal(Party.Quorum, 1u, Time(2), Time(3), Changes[0].Change);
        Is("escape_signer", """ "party": "Quorum" """, account.Complete(escape));
        Is("complete_proposal", """ "party": "Quorum" """, account.Complete(escape with { Change = new NewCode(1u) }));
        Is("revoke_allowance", """ "token": 1, "spender": 2 """, account.Revoke(At(1), At(2)));

        var outside = new OutsideExecution(ChainIds.Sepolia, At(99), Calls, 4u, Time(5), Time(6)) { Caller = At(7) };
        Is(
            "execute_from_outside_v2",
            $$"""
            "outside_execution": {"caller": 7, "nonce": 4, "execute_after": 5, "execute_before": 6,
              "calls": {{CallsJson}} }, "signature": [8, 9]
            """,
            outside.ToCall(new(8u, 9u))
        );
        Assert.Equal(
            Abi.Constructor.EncodeArguments(
                JsonElement.Parse(
                    $$"""{"owner": 1, "recovery": 2, "guardians": {{FriendsJson}}, "policy": {{RulesJson}} }"""
                )
            ),
            Calldata.Of(new NewAccount(Key(1), Key(2), Friends, Rules, 0u))
        );
    }

    [Fact]
    public async Task Every_view_is_read_as_the_abi_describes_it()
    {
        var proposals = Changes.Select(c =>
            $$"""
                {"party": "Recovery", "id": 41, "ready_at": 42, "expires_at": 43, "change": {"{{c.Variant}}": {{c.Json}} } }
                """
        );
        var state = Answering(
            "get_state",
            "{}",
            $$"""
            {"now": 1, "epoch": 2, "owner": 3, "recovery": 4, "signer": 5, "guardians": {{FriendsJson}},
             "policy": {{RulesJson}}, "frozen_until": 6, "fees_spent": 7,
             "proposals": [{{string.Join(',', proposals)}}]}
            """
        );
        Same(
            new AccountState(
                ChainIds.Sepolia,
                At(99),
                Time(1),
                2,
                Key(3),
                Key(4),
                Key(5),
                Friends,
                Rules,
                Time(6),
                7u,
                [.. Changes.Select(c => new Proposal(Party.Recovery, 41u, Time(42), Time(43), c.Change))]
            ),
            await state.GetStateAsync()
        );

        var headroom = Answering(
            "get_headroom",
            """{"token": 1}""",
            """
            {"token": 1, "balance": 2, "cap": 3, "spent": 4, "returns_at": 5, "grant": 6, "grant_until": 7}
            """
        );
        Assert.Equal(new(At(1), 2u, 3u, 4u, Time(5), 6u, Time(7)), await headroom.GetHeadroomAsync(At(1)));
        Assert.True(await Answering("is_action_used", """{"hash": 1}""", "true").IsUsedAsync(1u));
        Assert.False(await Answering("is_valid_outside_execution_nonce", "[1]", "false").IsOutsideNonceFreeAsync(1u));
    }

    [Fact]
    public void Every_event_is_read_as_the_abi_describes_it()
    {
        var rules = $$""" "change": {"Policy": {{RulesJson}} } """;
        Dictionary<string, (string Fields, AccountEvent Read)> events = new()
        {
            ["Spent"] = (""" "token": 1, "amount": 2 """, new AccountEvent.Spent(At(1), 2u)),
            ["Authorized"] = (""" "hash": 1, "signers": [3] """, new AccountEvent.Authorized(1u, [Key(3)])),
            ["EpochStarted"] = (""" "epoch": 1, "signer": 2 """, new AccountEvent.EpochStarted(1, Key(2))),
            ["Frozen"] = (""" "until": 1 """, new AccountEvent.Frozen(Time(1))),
            ["Unfrozen"] = ("", new AccountEvent.Unfrozen()),
            ["Rotated"] = (""" "displaced": 1, "signer": 2 """, new AccountEvent.Rotated(Key(1), Key(2))),
            ["Granted"] = (""" "token": 1, "amount": 2, "until": 3 """, new AccountEvent.Granted(At(1), 2u, Time(3))),
            ["AllowanceRevoked"] = (""" "token": 1, "spender": 2 """, new AccountEvent.AllowanceRevoked(At(1), At(2))),
            ["SignerEscapeTriggered"] = (
                """ "id": 5, "party": "Quorum", "new_key": 1, "ready_at": 3 """,
                new AccountEvent.Proposed(5u, Party.Quorum, Changes[0].Change, Time(3))
            ),
            ["ChangeProposed"] = (
                """ "id": 1, "ready_at": 2, """ + rules,
                new AccountEvent.Proposed(1u, Party.Owner, new NewPolicy(Rules), Time(2))
            ),
            ["EscapeCanceled"] = (""" "id": 5, "party": "Quorum" """, new AccountEvent.Canceled(5u, Party.Quorum)),
            ["ChangeCanceled"] = (""" "id": 5, "party": "Owner" """, new AccountEvent.Canceled(5u, Party.Owner)),
            ["SignerEscaped"] = (
                """ "id": 5, "party": "Recovery", "new_key": 3 """,
                new AccountEvent.SignerEscaped(5u, Party.Recovery, Key(3))
            ),
            ["Changed"] = (""" "id": 1, """ + rules, new AccountEvent.Changed(1u, new NewPolicy(Rules))),
        };
        Assert.Equal(events.Keys.Order(), Abi.Events.Select(known => known.Name).Order());
        foreach (var known in Abi.Events)
        {
            var (keys, data) = known.Encode(JsonElement.Parse($"{{{events[known.Name].Fields}}}"));
            Same(events[known.Name].Read, AccountEvent.Read(new(At(99), keys, data)));
        }
    }

    private static void Is(string name, string arguments, Call call)
    {
        var function = Abi.FindFunction(name)!;
        var calldata = function.EncodeArguments(JsonElement.Parse($"{{{arguments}}}"));
        Assert.Equal(new(At(99), function.Selector, calldata), call);
    }

    // Records compare their lists by reference.
    private static void Same<T>(T expected, T actual) =>
        Assert.Equal(JsonSerializer.Serialize(expected), JsonSerializer.Serialize(actual));

    private static Address At(uint value) => new(value);

    private static PublicKey Key(uint value) => new(value);

    private static DateTimeOffset Time(long seconds) => DateTimeOffset.FromUnixTimeSeconds(seconds);

    private static AccountContract Answering(string view, string arguments, string result) =>
        new(
            new RpcClient(
                new("http://127.0.0.1/rpc"),
                new() { HttpClient = new(new OneView(Abi.FindFunction(view)!, arguments, result)) }
            ),
            At(99)
        );

    /// <summary>A Starknet node, in memory, that expects one view and answers it by the ABI.</summary>
    private sealed class OneView(AbiFunction view, string arguments, string result) : HttpMessageHandler
    {
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            var sent = JsonNode.Parse(await request.Content!.ReadAsStringAsync(cancellationToken))!;
            object answer = ChainIds.Sepolia;
            if ((string?)sent["method"] == "starknet_call" && sent["params"]!["request"] is { } call)
            {
                Assert.Equal(view.Selector, call["entry_point_selector"].Deserialize<Felt>());
                var calldata = call["calldata"].Deserialize<Felt[]>();
                Assert.Equal(view.EncodeArguments(JsonElement.Parse(arguments)), calldata);
                answer = view.EncodeResult(JsonElement.Parse(result));
            }

            var reply = JsonSerializer.Serialize(
                new
                {
                    jsonrpc = "2.0",
                    id = sent["id"],
                    result = answer,
                }
            );
            return new(HttpStatusCode.OK) { Content = new StringContent(reply) };
        }
    }
}
