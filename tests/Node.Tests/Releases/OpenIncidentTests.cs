using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Protocol;
using Guardian.Protocol.Contract;
using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Releases;

/// <summary>A wallet's node and a guardian's are upgraded after a theft, and before the user has answered.</summary>
public sealed class OpenIncidentTests
{
    private const string FileName = "incident.json",
        Votes = "guardian/v1/votes";

    [Theory, OnEveryVersion]
    public async Task Open_incident_ends_in_a_rotation_and_the_messages_between_nodes_still_hold(string version)
    {
        var release = await Release.OpenAsync(version, RecordAsync);
        var recorded = release.Read(FileName).Deserialize<Recording>()!;
        var account = ReleasedAccount.From(recorded.Account);
        await using var sandbox = await StoppedClock.StartChainAsync();
        var chain = new RpcClient(sandbox.Url);
        await RobAsync(await account.DeployAsync(chain));

        // The sandbox's own contracts may have changed, and with them its hashes. The nodes would see a reorg.
        var hashes = (await BlockHashesAsync(chain)).Zip(recorded.Blocks).ToList();
        await using var rpc = await RecordingServer.StartAsync(async post =>
        {
            var asked = hashes.Aggregate(post.Body, (body, hash) => body.Replace(hash.Second, hash.First));
            var reply = await (post with { Body = asked }).SendAsync(sandbox.Url);
            return reply with
            {
                Body = hashes.Aggregate(reply.Body, (body, hash) => body.Replace(hash.First, hash.Second)),
            };
        });

        // Today's guardian votes, and its vote reaches the wallet's node in the released reply.
        await using var guardian = new ServedNode("guardian", SampleKeys.GuardianNode);
        await using var between = await RecordingServer.StartAsync(async post =>
        {
            var reply = await post.SendAsync(guardian.Url);
            return VoteIn(reply) is { } vote ? WithVote(recorded.Vote.Reply, vote) : reply;
        });
        await using var wallet = new ServedNode("wallet", SampleKeys.WalletNode);
        await StartAsync(release, chain, rpc.Url, wallet, guardian, between.Url);

        foreach (var (post, reply) in (Exchange[])[recorded.Endorsement, recorded.Abstention, recorded.Vote])
        {
            PeerMessages.AssertSigned(post);
            var again = await PeerMessages
                .Renewed(post, ballot =>
                {
                    if (post.Route == Votes)
                        ballot["expiry"] = DateTimeOffset.FromUnixTimeSeconds(
                            DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 3600
                        );
                })
                .SendAsync(guardian.Url);
            Assert.Equal(reply.Status, again.Status);
            if (post.Route == Votes)
            {
                Compatibility.AssertKeepsMembers(JsonNode.Parse(reply.Body), JsonNode.Parse(again.Body));
                Compatibility.AssertKeepsValues(
                    JsonNode.Parse(reply.Body)!["abstention"],
                    JsonNode.Parse(again.Body)!["abstention"]
                );
            }
        }

        var status = await wallet.CallAsync(recorded.ApiKey, $"v1/accounts/{account.Address}");
        Compatibility.AssertKeepsValues(recorded.Incident, status["incident"]);
        var asked = await DenyAsync(chain, wallet, recorded.ApiKey, account, between);

        PeerMessages.AssertSigned(asked.Post);
        Compatibility.AssertKeepsMembers(JsonNode.Parse(recorded.Vote.Post.Body), JsonNode.Parse(asked.Post.Body));
    }

    private static async Task RecordAsync(Release release)
    {
        var account = ReleasedAccount.OfThisVersion();
        await using var sandbox = await StoppedClock.StartChainAsync();
        var chain = new RpcClient(sandbox.Url);
        var owner = await account.DeployAsync(chain);
        await using var guardian = new ServedNode("guardian", SampleKeys.GuardianNode);
        await using var between = await RecordingServer.StartAsync(post => post.SendAsync(guardian.Url));
        await using var wallet = new ServedNode("wallet", SampleKeys.WalletNode);
        await StartAsync(null, chain, sandbox.Url, wallet, guardian, between.Url);

        var (apiKey, state) = (
            await wallet.AddTenantAsync(),
            await new AccountContract(chain, account.Address).GetStateAsync()
        );
        var contact = Ballot.For(state, new SetContact(new("user@example.org"), state.Now));
        await wallet.CallAsync(apiKey, "v1/accounts", SignedBallot.Answered(contact, SampleKeys.Answer));
        var endorsement = await Eventually.Found("the endorsement", () =>
            between.Exchanges.FirstOrDefault(each => each.Reply.Status == 204)
        );
        await RobAsync(owner);
        var incident = await Waiting.ForAsync("the incident", async () =>
            (await wallet.CallAsync(apiKey, $"v1/accounts/{account.Address}"))["incident"]
        );

        // The guardian votes for a freeze once it has an incident of its own. Nobody sends that vote.
        var freeze = JsonSerializer.Serialize(new SignedBallot(Ballot.For(state, new Freeze())), ProtocolJson.Options);
        await Waiting.ForAsync("the guardian's incident", async () =>
            VoteIn(await PeerMessages.Renewed(new(Votes, [], freeze), _ => { }).SendAsync(guardian.Url))
        );
        await wallet.BackUpAsync(release);
        await guardian.BackUpAsync(release);
        var blocks = await BlockHashesAsync(chain);

        var unfreeze = PeerMessages.Renewed(new(Votes, [], freeze), ballot => ballot["action"]!["type"] = "unfreeze");
        var abstention = new Exchange(unfreeze, await unfreeze.SendAsync(guardian.Url));
        var vote = await DenyAsync(chain, wallet, apiKey, account, between);
        await release.WriteAsync(
            FileName,
            new Recording(account.ToJson(), blocks, apiKey, incident, endorsement, abstention, vote)
        );
    }

    private static async Task StartAsync(
        Release? release,
        RpcClient chain,
        Uri rpc,
        ServedNode wallet,
        ServedNode guardian,
        Uri between
    )
    {
        var payers = await chain.RequestAsync("devnet_getPredeployedAccounts", new { });
        await Task.WhenAll(
            wallet.StartAsync(release, rpc, payers[0], SampleKeys.GuardianNode.PublicKey, between),
            guardian.StartAsync(release, rpc, payers[1], SampleKeys.WalletNode.PublicKey, wallet.Url)
        );
    }

    private static async Task RobAsync(SendingAccount owner)
    {
        var transfer = new Protocol.Tokens.Erc20(owner.Rpc, DevChain.Strk).Transfer(
            Thief.Address,
            TestChain.Tokens(540)
        );
        (await owner.InvokeAsync([transfer], TestChain.Unestimated)).EnsureSucceeded();
    }

    /// <summary>Says "not me", and waits for the rotation. Returns the exchange that brought the guardian's vote.</summary>
    private static async Task<Exchange> DenyAsync(
        RpcClient chain,
        ServedNode wallet,
        string apiKey,
        ReleasedAccount account,
        RecordingServer between
    )
    {
        var contract = new AccountContract(chain, account.Address);
        Assert.False((await contract.GetStateAsync()).IsRotated);
        await wallet.CallAsync(apiKey, $"v1/accounts/{account.Address}/denials", new JsonObject { ["incident"] = 1 });
        await Eventually.True("the rotation", async () => (await contract.GetStateAsync()).IsRotated);
        return between.Exchanges.First(each => each.Post.Body.Contains("\"rotate\"") && VoteIn(each.Reply) is not null);
    }

    private static async Task<string[]> BlockHashesAsync(RpcClient chain) =>
        await Task.WhenAll(
            Enumerable
                .Range(0, (int)await chain.GetBlockNumberAsync() + 1)
                .Select(async number => $"{(await chain.GetBlockHeaderAsync(BlockId.Number((ulong)number))).Hash}")
        );

    private static JsonNode? VoteIn(Reply reply) => reply.Status == 200 ? JsonNode.Parse(reply.Body)!["vote"] : null;

    private static Reply WithVote(Reply released, JsonNode vote)
    {
        var body = JsonNode.Parse(released.Body)!;
        foreach (var half in (string[])["r", "s"])
            body["vote"]!["signature"]![half] = vote["signature"]![half]!.DeepClone();
        return released with { Body = body.ToJsonString() };
    }

    private sealed record Recording(
        JsonNode Account,
        string[] Blocks,
        string ApiKey,
        JsonNode Incident,
        Exchange Endorsement,
        Exchange Abstention,
        Exchange Vote
    );
}
