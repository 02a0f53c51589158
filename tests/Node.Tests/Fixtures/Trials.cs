using Guardian.Client;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Policies;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>
/// A shared chain of each kind, and for each test a new node in this process, whose third guardian is offline. A node
/// that served many tests would go on reading all their accounts every second, which is more than devnet can answer.
/// </summary>
public sealed class Trials : IAsyncDisposable
{
    private readonly SharedChains chains = new();
    private (Running Node, string? Test)? current;

    /// <summary>For a test that starts its own node.</summary>
    internal async Task<TestChain> ChainAsync(ChainKind kind)
    {
        if (current?.Test != TestContext.Current.Test?.UniqueID)
            await StopNodeAsync();
        return await chains.GetAsync(kind);
    }

    internal async Task<Running> GetAsync(ChainKind kind)
    {
        var chain = await ChainAsync(kind);
        if (current?.Node is { } running && running.Chain == chain)
            return running;

        await StopNodeAsync();

        // A reorg can take away a transaction that the relayer still watches, which it then sends again after this.
        var relaying = new RelayOptions { ReplaceAfter = TimeSpan.FromSeconds(2) };
        var trial = await Trial.StartAsync(chain.Client, settings => settings with { Relaying = relaying });
        running = new(chain, trial, trial.Connect());
        current = (running, TestContext.Current.Test?.UniqueID);
        return running;
    }

    public async ValueTask DisposeAsync()
    {
        await StopNodeAsync();
        await chains.DisposeAsync();
    }

    private async Task StopNodeAsync()
    {
        if (current?.Node is not { } running)
            return;
        current = null;
        await running.Wallet.DisposeAsync();
        await running.Trial.DisposeAsync();
    }

    internal sealed record Running(TestChain Chain, Trial Trial, Wallet Wallet)
    {
        public IGuardianClient Client => Wallet.Client;

        public async Task<User> EnrolAsync(bool withRecoveryKey = true, Func<Policy, Policy>? adjust = null)
        {
            var user = await User.DeployAsync(Chain.Client, Trial.Guardians, withRecoveryKey, adjust);
            await user.EnrolAsync(Client);
            return user;
        }

        public IEnumerable<Letter> Letters(User user) =>
            Trial.Inbox.Alerts().Where(letter => letter.Notice.Account == user.Address);

        public Task<Letter> LetterAsync(User user, NoticeKind kind) =>
            Eventually.Found($"the message {kind}", () =>
                Letters(user).LastOrDefault(letter => letter.Notice.Kind == kind)
            );

        /// <summary>Moves the clock on, and waits until a reminder has read the new time.</summary>
        public async Task<AccountStatus> AdvanceAsync(User user, TimeSpan time)
        {
            await Chain.Dev.AdvanceTimeAsync(time);
            var now = await Chain.NowAsync();
            return await Client.UntilAsync(user.Address, "a reminder", status =>
                (ulong)status.Chain.Now.ToUnixTimeSeconds() >= now
            );
        }
    }
}

[CollectionDefinition(Name)]
public sealed class OneNode : ICollectionFixture<Trials>
{
    public const string Name = "one node";
}
