using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Grains.Notices;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Sandbox;

namespace Guardian.Node.Tests.Following;

[Collection(OneNode.Name)]
public sealed class WatchOnlyTests(Trials trials)
{
    private static readonly Policy Policy = new([Cap.OfShare(DevChain.Strk, 5500)]);

    [Theory, OnBothChains]
    public async Task Ordinary_account_gets_the_same_question_and_is_told_that_nothing_is_enforced(ChainKind kind)
    {
        var node = await trials.GetAsync(kind);
        var (account, strk) = (node.Chain.Accounts[4], new Erc20(node.Chain.Client, DevChain.Strk));

        // What left before the enrolment counts too.
        await account.InvokeAsync([strk.Transfer(Thief.Address, User.Strk(300))]);
        var enrolled = await node.Client.WatchAsync(account.Address, Policy, new("ada@example.org"));
        Assert.Equal((true, null), (enrolled.WatchOnly, enrolled.Incident));
        Assert.InRange(enrolled.Headrooms[0].Spent, User.Strk(300), User.Strk(301), Comparer<Amount>.Default);
        await account.InvokeAsync([strk.Approve(Thief.Address, User.Strk(200))]);

        var letter = await Eventually.Found("the question", () =>
            node.Trial.Inbox.Alerts().FirstOrDefault(letter => letter.Notice.Account == account.Address)
        );
        Assert.Equal(
            (NoticeKind.WasThisYou, IncidentWords.NothingEnforced),
            (letter.Notice.Kind, letter.Notice.Lines[^1])
        );
        Assert.Contains(letter.Notice.Lines, line => line.Contains("may take 200 STRK"));
        var denied = await node.Client.DenyAsync(account.Address, 1);
        Assert.Empty(denied.Motions);
        Assert.Null(await node.Client.ConfirmAsync(account.Address, denied.Block));
        Assert.Equal(IncidentStage.Confirmed, (await node.Client.GetStatusAsync(account.Address)).Incident!.Stage);
    }

    [Fact]
    public async Task Page_of_a_watched_account_never_calls_it_safe()
    {
        await using var phone = await Phone.OpenAsync();
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var account = node.Chain.Accounts[5];
        await node.Client.WatchAsync(account.Address, Policy, new("ada@example.org"));
        await account.InvokeAsync([
            new Erc20(node.Chain.Client, DevChain.Strk).Transfer(Thief.Address, User.Strk(700)),
        ]);

        await phone.OpenAsync(
            (
                await Eventually.Found("the question", () =>
                    node.Trial.Inbox.Alerts().FirstOrDefault(letter => letter.Notice.Account == account.Address)
                )
            ).Link!
        );
        await phone.PressAsync("No, it was not me");

        await phone.HeadlineAsync("Move your funds now");
        await phone.SnapAsync("watch-only");
        Assert.DoesNotContain("safe", await phone.Page.InnerTextAsync("main"));
    }

    [Fact]
    public async Task Watching_cannot_take_the_place_of_a_guarded_enrolment_or_answer_for_it()
    {
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var user = await User.DeployAsync(node.Chain.Client, node.Trial.Guardians);
        await node.Client.WatchAsync(user.Address, Policy, new("thief@example.org"));

        var status = await user.EnrolAsync(node.Client);

        Assert.Equal((false, "user@example.org"), (status.WatchOnly, status.Contact?.Email));
        await Assert.ThrowsAsync<GuardianException>(() =>
            node.Client.WatchAsync(user.Address, Policy, new("thief@example.org"))
        );
        Assert.Equal(MotionStage.Voting, (await node.Client.ConfirmAsync(user.Address, status.Block))!.Stage);
        var bad = await Assert.ThrowsAsync<GuardianException>(() =>
            node.Client.WatchAsync(new(0x9u), new([]), new("ada@example.org"))
        );
        Assert.Equal(GuardianError.BadPolicy, bad.Error);
    }

    [Fact]
    public async Task Reorg_across_a_guarded_enrolment_does_not_bring_back_the_watch_only_record()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var node = await Watcher.StartAsync(chain.Client, settings => settings);
        var user = await User.DeployAsync(chain.Client, node.Trial.Guardians);
        await node.Client.WatchAsync(user.Address, Policy, new("ada@example.org"));
        var watched = await user.RobAsync();
        await node.Client.SeenAsync(user, watched);
        await chain.Dev.CreateBlockAsync();
        await user.EnrolAsync(node.Client);

        await chain.Dev.AbortBlocksAsync(watched.BlockNumber!.Value);
        await chain.Dev.CreateBlockAsync();
        await node.Client.UntilAsync(user.Address, "the reorg", status => status.Block < watched.BlockNumber);

        await node.Client.DenyAsync(user, await user.RobAsync());
        await user.OnChainAsync("the rotation", state => state.IsRotated);
    }

    [Theory]
    [InlineData("escape_signer_triggered", "escape_canceled", "owner key", "was cancelled")]
    [InlineData("EscapeOwnerTriggeredGuid", "OwnerEscapedGuid", "owner key", "has been replaced")]
    [InlineData("EscapeGuardianTriggered", "EscapeCanceled", "guardian", "was cancelled")]
    public async Task Argents_escape_is_reported(string start, string end, string key, string outcome)
    {
        var account = new Address(0xadau);
        await using var chain = await ScriptedNode.StartAsync();
        await using var node = await Watcher.StartAsync((await trials.ChainAsync(ChainKind.Sandbox)).Client, settings =>
            settings with
            {
                Chain = chain.Client,
            }
        );
        await node.WatchAsync(account);

        chain.Close(ScriptedNode.Transaction(1, ScriptedNode.Event(account, start, [], 1u, 2u)));
        chain.Close(ScriptedNode.Transaction(2, ScriptedNode.Event(account, end, [])));

        await Eventually.True("both messages", () => Task.FromResult(node.Trial.Inbox.Alerts().Count == 2));
        var notices = node.Trial.Inbox.Alerts().Select(letter => letter.Notice).OrderBy(notice => notice.Kind).ToList();
        Assert.Contains($"replace the {key}", notices[0].Lines[0]);
        Assert.Contains(outcome, notices[1].Lines[0]);
        Assert.All(notices, notice => Assert.Equal(IncidentWords.NothingEnforced, notice.Lines[^1]));
    }

    [Fact]
    public async Task Real_blocks_give_watched_accounts_their_published_totals()
    {
        var files = Directory.GetFiles(Prerequisites.SharedData("blocks"));
        var funding = (await trials.ChainAsync(ChainKind.Sandbox)).Client;
        Assert.NotEmpty(files);

        foreach (var file in files)
        {
            var block = JsonNode.Parse(await File.ReadAllTextAsync(file))!.AsObject();
            var (number, time) = (
                block["block_number"]!.GetValue<ulong>(),
                DateTimeOffset.FromUnixTimeSeconds(block["timestamp"]!.GetValue<long>())
            );
            var expected = JsonElement
                .Parse(await File.ReadAllTextAsync(Prerequisites.SharedData($"outflows/{Path.GetFileName(file)}")))
                .EnumerateArray()
                .ToLookup(
                    row => row.GetProperty("account").Deserialize<Address>(),
                    row =>
                        (
                            Token: row.GetProperty("token").Deserialize<Address>(),
                            Amount: row.GetProperty("amount").Deserialize<Amount>()
                        )
                );
            await using var chain = await ScriptedNode.StartAsync(
                (number - 1, $"{block["parent_hash"] ?? "0x1"}", time)
            );
            await using var node = await Watcher.StartAsync(funding, settings =>
                settings with
                {
                    Chain = chain.Client,
                }
            );
            await Parallel.ForEachAsync(
                expected,
                new ParallelOptions { MaxDegreeOfParallelism = 8 },
                async (account, cancellation) =>
                    await node.Client.WatchAsync(
                        account.Key,
                        new([.. account.Select(row => Cap.OfAmount(row.Token, Amount.MaxValue))]),
                        new("ada@example.org"),
                        cancellation
                    )
            );

            // The one pre-confirmed block counts once it closes.
            if (block["block_hash"] is null)
                (block["block_hash"], block["parent_hash"], block["status"]) = ("0x3", "0x1", "ACCEPTED_ON_L2");
            chain.Add(block);

            foreach (var account in expected)
            {
                await node.ReachesAsync(account.Key, number);
                Assert.Equal(
                    account,
                    (await node.Client.GetStatusAsync(account.Key)).Headrooms.Select(headroom =>
                        (headroom.Token, headroom.Spent)
                    )
                );
            }
        }
    }
}
