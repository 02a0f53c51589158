using Guardian.Client;
using Guardian.Grains.Notices;
using Guardian.Protocol.Policies;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>A chain of each kind with one node in this process, whose third guardian is offline.</summary>
public sealed class Trials : IAsyncDisposable
{
    private readonly Dictionary<ChainKind, Running> started = [];

    internal async Task<Running> GetAsync(ChainKind kind)
    {
        if (started.TryGetValue(kind, out var running))
            return running;
        var chain = await TestChain.StartAsync(kind);
        var trial = await Trial.StartAsync(chain.Client);
        return started[kind] = new(chain, trial, await Wallet.ConnectAsync(trial.Gateway));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var running in started.Values)
        {
            await running.Wallet.DisposeAsync();
            await running.Trial.DisposeAsync();
            await running.Chain.DisposeAsync();
        }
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
            Trial.Inbox.Letters.Where(letter => letter.Notice.Account == user.Address);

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
