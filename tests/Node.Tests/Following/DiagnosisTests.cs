using System.Reflection;
using Guardian.Grains;
using Guardian.Grains.Following;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Node.Tests.Following;

public sealed class DiagnosisTests(SharedChains chains) : IClassFixture<SharedChains>
{
    [Fact]
    public async Task Bug_is_logged_whole_and_not_blamed_on_the_chain_while_an_outage_takes_one_line()
    {
        await using var chain = await ScriptedNode.StartAsync();
        var (log, journal) = (new LogRecorder(), DispatchProxy.Create<IChainJournal, BuggyJournal>());
        var buggy = (BuggyJournal)journal;
        await using var node = await Watcher.StartAsync(
            (await chains.GetAsync(ChainKind.Sandbox)).Client,
            settings => settings with { Chain = chain.Client, Logging = log.AddTo },
            services =>
                services.AddSingleton(provider =>
                {
                    buggy.Real = ActivatorUtilities.CreateInstance<ChainJournal>(provider);
                    return journal;
                })
        );
        Task AlarmAsync(string start) =>
            Eventually.True(start, async () =>
                (await node.Grains.Follower().GetAlarmAsync())?.StartsWith(start, StringComparison.Ordinal) == true
            );

        chain.Fails = _ => true;
        await AlarmAsync("The chain cannot be read");
        Assert.All(log.Entries, entry => Assert.Null(entry.Error));

        buggy.Throws = true;
        chain.Fails = _ => false;
        await AlarmAsync("The follower has a bug");
        var logged = Assert.Single(log.Entries, entry => entry.Error is not null).Error;
        Assert.Contains(nameof(Forks), Assert.IsType<KeyNotFoundException>(logged).StackTrace);
    }

#pragma warning disable CA1852 // DispatchProxy derives from it.
    private class BuggyJournal : DispatchProxy
    {
        public IChainJournal? Real { get; set; }

        public bool Throws { get; set; }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) =>
            Throws ? throw new KeyNotFoundException() : targetMethod!.Invoke(Real, args);
    }
}
