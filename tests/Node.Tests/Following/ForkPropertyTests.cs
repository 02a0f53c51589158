using System.Text.Json;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol;
using Guardian.Silo.Storage;
using Guardian.Starknet.Chain;

namespace Guardian.Node.Tests.Following;

/// <summary>P6: forks, duplicates and restarts leave an account as one clean pass over the final chain does.</summary>
public sealed class ForkPropertyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Forks_duplicates_and_restarts_end_in_the_state_of_one_clean_pass(int seed)
    {
        var random = new Random(seed);
        using var files = new Cli.Tests.Shell();
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await chain.DeclareAsync("account_v2");

        // Guardians that no node can reach, so that nothing but the test changes the chain.
        var guardians = GuardianSet.Of(1, PrivateKey.Generate().PublicKey);
        User[] users =
        [
            await User.DeployAsync(chain.Client, guardians),
            await User.DeployAsync(chain.Client, guardians),
        ];
        Task<Watcher> StartAsync(string name) =>
            Watcher.StartAsync(chain.Client, settings => settings with { Database = files.PathOf(name) });
        foreach (var name in new[] { "clean.db", "shaken.db" })
        {
            await using var enrolling = await StartAsync(name);
            foreach (var user in users)
                await user.EnrolAsync(enrolling.Client);
        }

        var (node, floor, forks) = (await StartAsync("shaken.db"), await chain.Client.GetBlockNumberAsync(), 0);
        for (var step = 0; step < 70; step++)
        {
            var (user, head, move) = (users[random.Next(2)], await chain.Client.GetBlockNumberAsync(), random.Next(20));
            var (amount, other, depth) = (
                User.Strk((ulong)random.Next(0, 5) * 45),
                new Address((uint)random.Next(1, 4)),
                (ulong)random.Next(1, 5)
            );
            if (move < 11)
            {
                await user.As(user.Owner)
                    .InvokeAsync(
                        [move < 7 ? user.Token.Transfer(other, amount) : user.Token.Approve(other, amount)],
                        TestChain.Unestimated
                    );
            }
            else if (move < 12)
            {
                await chain.ActAsync(user, new Propose(Party.Recovery, Thief.FreshOwner()), user.Recovery);
            }
            else if (move < 15 && head > floor + depth)
            {
                await node.ReachesAsync(user.Address, head);
                await chain.Dev.AbortBlocksAsync(head - depth + 1);
                await chain.Dev.AdvanceTimeAsync(TimeSpan.FromSeconds(2));
                forks++;
            }
            else if (move < 19)
            {
                await SettleAsync(chain, node, users);
                var block = await chain.Client.GetBlockWithReceiptsAsync(
                    BlockId.Number(Math.Max(floor, head - depth + 1))
                );
                foreach (
                    var (account, activity) in Activity.Of(block, address =>
                        users.Any(watched => watched.Address == address)
                    )
                )
                {
                    await node.Grains.Account(account).ApplyBlockAsync(activity);
                }
            }
            else
            {
                // The chain forks while the node is down, too.
                await node.DisposeAsync();
                if (head > floor + depth)
                    await chain.Dev.AbortBlocksAsync(head - depth + 1);
                node = await StartAsync("shaken.db");
            }
        }

        await SettleAsync(chain, node, users);
        await node.DisposeAsync();
        await using (var clean = await StartAsync("clean.db"))
            await SettleAsync(chain, clean, users);

        Assert.InRange(forks, 3, 70);
        var expected = await Task.WhenAll(users.Select(user => StoredAsync(files.PathOf("clean.db"), user)));
        var shaken = await Task.WhenAll(users.Select(user => StoredAsync(files.PathOf("shaken.db"), user)));
        Assert.Contains(expected, record => record.Ledger.Latest.Count > 1);
        Assert.Equal(expected.Select(FromTheChain), shaken.Select(FromTheChain));
    }

    /// <summary>Waits until the node has taken in a new block, and so the whole chain below it.</summary>
    private static async Task SettleAsync(TestChain chain, Watcher node, User[] users)
    {
        var hash = await chain.Dev.CreateBlockAsync();
        var (head, journal) = (
            await chain.Client.GetBlockNumberAsync(),
            (IChainJournal)node.Trial.Node.Services.GetService(typeof(IChainJournal))!
        );
        await Eventually.True("the new block", async () => (await journal.FindBlockAsync(head))?.Hash == hash);
        foreach (var user in users)
            await node.ReachesAsync(user.Address, head);
    }

    private static string FromTheChain(AccountRecord record) =>
        JsonSerializer.Serialize(
            new Derived(
                record.Followed,
                record.Ledger,
                record.Guardianship.Escapes,
                record.Causes,
                record.Chain.Proposals,
                record.Headrooms
            ),
            ProtocolJson.Options
        );

    private static async Task<AccountRecord> StoredAsync(string path, User user) =>
        (await Network.StateAsync(new Database(path), user))!;

    private sealed record Derived(
        Progress Followed,
        Ledger Ledger,
        IReadOnlyList<Escape> Escapes,
        IReadOnlyList<Cause> Causes,
        IReadOnlyList<Proposal> Proposals,
        IReadOnlyList<Headroom> Headrooms
    );
}
