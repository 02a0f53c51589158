using System.Diagnostics;
using System.Globalization;
using Guardian.Client;

namespace Guardian.Cluster.Tests.Chaos;

/// <summary>
/// P6 on three silos. The seed fixes the order of the faults, their victims, and when each theft falls around them.
/// GUARDIAN_CHAOS=long robs 200 accounts with production's timing, and lets each fault's stories end before the next.
/// </summary>
[Collection(WithServices.Name)]
public sealed class ChaosTests(Services services, ITestOutputHelper output)
{
    private static readonly bool IsLong = Environment.GetEnvironmentVariable("GUARDIAN_CHAOS") == "long";

    private static readonly int Seed = int.Parse(
        Environment.GetEnvironmentVariable("GUARDIAN_CHAOS_SEED") ?? "7",
        CultureInfo.InvariantCulture
    );

    [Fact]
    public async Task Every_user_is_told_and_made_safe_once_whatever_is_killed_paused_or_restarted()
    {
        var random = new Random(Seed);
        var plan = Enumerable.Range(0, IsLong ? 2 : 1).SelectMany(_ => Enum.GetValues<Fault>()).ToArray();
        random.Shuffle(plan);
        await using var cluster = await ThreeSilos.StartAsync(
            services,
            payers: 4,
            IsLong
                ? new(MaxBlockAgeSeconds: 0)
                : new(PollSeconds: 0.3, ReminderSeconds: 10, MaxBlockAgeSeconds: 0, ProbeSeconds: 1.5)
        );
        var (client, faults) = (cluster.Connect(Patience.Limit), new Faults(cluster, services));
        List<Victim> victims = [];
        for (var index = 0; index < (IsLong ? 200 : 18); index++)
            victims.Add(new(cluster, client, await cluster.DeployAsync(index % 4 != 3), index % 4 != 3));

        using var stop = new CancellationTokenSource();
        var scribe = new Scribe(client, cluster.Chain.Accounts[^1].Address);
        var writing = scribe.RunAsync(TimeSpan.FromMilliseconds(200), stop.Token);
        List<Task> stories = [];
        output.WriteLine($"Seed {Seed}. Seconds from each fault until: silos ready, writes again, told, locked out");
        try
        {
            foreach (var (turn, fault) in plan.Index())
            {
                // One is robbed at the very moment of the fault. The others are anywhere in their stories by then.
                var wave = victims.Where((_, index) => index % plan.Length == turn).ToList();
                await wave[0].EnrolAsync();
                stories.AddRange([.. wave.Skip(1).Select(victim => LiveAsync(victim, random.Next(3000)))]);
                await Task.Delay(random.Next(1000, 3000));

                var report = await StrikeAsync(fault, wave[0]);
                stories.Add(report);
                await (IsLong ? Task.WhenAll(stories) : Task.WhenAll(stories.Where(story => story.IsCompleted)));
            }

            // The escapes fall due while every silo is dead, so all that is checked below comes from the database.
            await Task.WhenAll(stories);
            await stop.CancelAsync();
            await writing;
            var advancing = Task.CompletedTask;
            await faults.StrikeAsync(Fault.KillAll, 0, () =>
                advancing = cluster.Chain.Dev.AdvanceTimeAsync(TimeSpan.FromHours(73))
            );
            await advancing;
        }
        finally
        {
            await stop.CancelAsync();
        }

        // No call has woken the accounts with an escape, since a check reads the chain first.
        foreach (var victim in victims.OrderBy(victim => victim.HasRecoveryKey))
            await victim.CheckAsync();
        await scribe.CheckAsync();
        await CheckFeedAsync(client, victims);
        var log = string.Concat(cluster.Pods.Ever.Select(pod => pod.Log));
        Assert.All(cluster.Secrets.Concat(victims.SelectMany(victim => victim.LinkTokens)), secret =>
            Assert.DoesNotContain(secret, log)
        );
        Assert.DoesNotContain("CodecNotFoundException", log);
        output.WriteLine(
            $"{victims.Count} accounts, {victims.Count(victim => !victim.HasRecoveryKey)} escapes, {scribe.Writes} "
                + $"further writes, {plan.Length + 1} faults, {cluster.Pods.Ever.Count()} silo processes."
        );

        // Returns when the silos are ready, with what is left of the story of the user robbed at that moment.
        async Task<Task> StrikeAsync(Fault fault, Victim victim)
        {
            var (clock, times) = (new Stopwatch(), new double[4]);
            var rest = Task.CompletedTask;
            await faults.StrikeAsync(fault, random.Next(3), () =>
            {
                clock.Start();
                rest = Task.WhenAll(TimeAsync(1, scribe.WritesAgainAsync(writing)), RobAsync());
            });
            times[0] = clock.Elapsed.TotalSeconds;
            return ReportAsync();

            async Task RobAsync()
            {
                await TimeAsync(2, victim.RobAsync());
                await TimeAsync(3, victim.DenyAsync());
            }

            async Task TimeAsync(int column, Task task)
            {
                await task;
                times[column] = clock.Elapsed.TotalSeconds;
            }

            async Task ReportAsync()
            {
                await rest;
                output.WriteLine($"{fault, -16}{string.Concat(times.Select(seconds => $"{seconds, 7:F1}"))}");
            }
        }
    }

    /// <summary>The feed has no gap, and tells of each enrolment and each change of key once.</summary>
    private static async Task CheckFeedAsync(IGuardianClient client, List<Victim> victims)
    {
        List<FeedEvent> feed = [];
        int Count(Victim victim, string kind) =>
            feed.Count(told => (told.Account, told.Kind) == (victim.Address, kind));
        await Patience.UntilAsync("the feed", async () =>
        {
            feed.AddRange(await client.GetEventsAsync(feed.Count, limit: 1000));
            return victims.All(victim => Count(victim, FeedKinds.NewEpoch) > 0);
        });

        Assert.Equal(Enumerable.Range(1, feed.Count).Select(id => (long)id), feed.Select(told => told.Id));
        Assert.All(victims, victim =>
            Assert.Equal((1, 1), (Count(victim, FeedKinds.Enrolled), Count(victim, FeedKinds.NewEpoch)))
        );
    }

    private static async Task LiveAsync(Victim victim, int delayMilliseconds)
    {
        await Task.Delay(delayMilliseconds);
        await victim.EnrolAsync();
        await victim.RobAsync();
        await victim.DenyAsync();
    }
}
