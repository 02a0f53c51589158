using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Storage;

namespace Guardian.Node.Tests.Storage;

public sealed class ReminderTests(SharedChains chains) : IClassFixture<SharedChains>
{
    [Fact]
    public async Task Outdated_activation_cannot_remove_the_accounts_reminder()
    {
        var account = new Address(0xadau);
        await using var chain = await ScriptedNode.StartAsync();
        await using var node = await Watcher.StartAsync((await chains.GetAsync(ChainKind.Sandbox)).Client, settings =>
            settings with
            {
                Chain = chain.Client,
                Timing = settings.Timing with { Reminder = TimeSpan.FromHours(1) },
            }
        );
        var database = node.Trial.Node.Services.GetRequiredService<Database>();
        var grain = node.Grains.Account(account);
        Task TickAsync() => grain.AsReference<IRemindable>().ReceiveReminder(AccountStore.ReminderName, default);
        async Task<int> RemindersAsync() => (await database.QueryAsync("select 1 from reminder", _ => 1)).Count;
        await node.WatchAsync(account);
        await Eventually.True("the account to be idle", async () =>
            (await Network.StateAsync(new Database(database.Settings), account))!.IsIdle
        );
        await grain.ApplyPreConfirmedAsync(null);

        // As a write by an activation on another silo would.
        await database.ExecuteAsync("update grain_state set version = version + 1 where state_name = 'account'");

        await Assert.ThrowsAsync<InconsistentStateException>(TickAsync);
        Assert.Equal(1, await RemindersAsync());
        await TickAsync();
        Assert.Equal(0, await RemindersAsync());
    }
}
