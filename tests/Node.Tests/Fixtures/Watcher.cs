using Guardian.Client;
using Guardian.Grains;
using Guardian.Protocol.Policies;
using Guardian.Silo;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>A node of one test's own, which may follow another chain than the one that funds it.</summary>
internal sealed record Watcher(Trial Trial, Wallet Wallet) : IAsyncDisposable
{
    public IGuardianClient Client => Wallet.Client;

    public IGrainFactory Grains => Trial.Node.Services.GetRequiredService<IGrainFactory>();

    public static async Task<Watcher> StartAsync(
        RpcClient devChain,
        Func<NodeSettings, NodeSettings> adjust,
        Action<IServiceCollection>? customize = null
    )
    {
        var trial = await Trial.StartAsync(devChain, adjust, customize);
        return new(trial, trial.Connect());
    }

    /// <summary>Watches an account with a cap of 100 of the scripted token.</summary>
    public Task<AccountStatus> WatchAsync(Address account) =>
        Client.WatchAsync(account, new([Cap.OfAmount(ScriptedNode.Token, 100u)]), new("user@example.org"));

    public Task<Letter> ReceivesAsync(string title) =>
        Eventually.Found($"the message '{title}'", () =>
            Trial.Inbox.Alerts().FirstOrDefault(letter => letter.Notice.Title == title)
        );

    public Task ReachesAsync(Address account, ulong block) =>
        Eventually.True($"block {block}", async () => await Grains.Follower().GetPositionAsync(account) == block);

    public Task HealthAsync(string expected) => Eventually.True($"the follower to be {expected}", async () =>
        {
            using var reply = await Peers.Http.GetAsync(new Uri(Trial.Node.PublicUrl, "health"));
            return (await reply.Content.ReadAsStringAsync()).Contains($"\"follower\":\"{expected}\"")
                && reply.IsSuccessStatusCode == (expected == "healthy");
        });

    public async ValueTask DisposeAsync()
    {
        await Wallet.DisposeAsync();
        await Trial.DisposeAsync();
    }
}
