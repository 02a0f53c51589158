using Guardian.Grains;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Cluster;

/// <summary>
/// At start, and when a silo goes, wakes each account with something pending. Its reminder would too, but up to a
/// minute later, and a rotation should not wait for that. The oldest silo does it for all.
/// </summary>
internal sealed partial class AccountResumer(
    IClusterMembershipService membership,
    ILocalSiloDetails self,
    IReminderTable reminders,
    IGrainFactory grains,
    ILogger<AccountResumer> logger
) : BackgroundService
{
    private const int AtOnce = 16;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Null at first, since a silo may be the first of a cluster whose others have all gone.
        HashSet<SiloAddress>? before = null;
        await foreach (var view in membership.MembershipUpdates.WithCancellation(stoppingToken))
        {
            var present = view.Members.Values.Where(member => member.Status != SiloStatus.Dead).ToList();
            var oldest = present.Where(member => member.Status == SiloStatus.Active).Min(member => member.SiloAddress);
            if (oldest is null)
                continue;
            var now = present.Select(member => member.SiloAddress).ToHashSet();
            if (self.SiloAddress.Equals(oldest) && before?.IsSubsetOf(now) != true)
                await WakeAllAsync(stoppingToken);
            before = now;
        }
    }

    private async Task WakeAllAsync(CancellationToken cancellation)
    {
        try
        {
            // Equal bounds stand for the whole ring.
            var pending = (await reminders.ReadRows(0, 0, cancellation)).Reminders;
            await Parallel.ForEachAsync(
                pending,
                new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = cancellation },
                async (reminder, _) =>
                {
                    // One that fails is left to its reminder.
                    if (Address.TryParse(reminder.GrainId.Key.ToString(), out var account))
                    {
                        await grains
                            .Account(account)
                            .RetryVotesAsync()
                            .WaitAsync(cancellation)
                            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    }
                }
            );
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            LogFailed(error.IfUnexpected(), error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Accounts with something pending wait for their reminders: {Cause}")]
    private partial void LogFailed(Exception? unexpected, string cause);
}
