using System.Net;
using Guardian.Cluster.Tests.Manifests;
using Guardian.Silo.Cluster;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Cluster.Tests.Monitoring;

/// <summary>Meters and traces belong to the process, so tests that start a node in it take turns.</summary>
[Collection(InProcess)]
public sealed class MonitoringTests
{
    public const string InProcess = "a node in this process";

    private readonly IPEndPoint monitoring = new(IPAddress.Loopback, Loopback.FreePort());

    [Fact]
    public async Task Metrics_and_traces_show_a_theft_and_what_failed_and_hold_no_secret()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var collector = new Collector();
        string[] secrets;
        await using (var trial = await Trial.StartAsync(chain.Client, settings => settings with { Monitoring = new()
                    {
                        Listen = monitoring,
                        Otlp = collector.Url,
                        OtlpHeaders = new("x-team=blue"),
                        TraceShare = 1,
                    } }))
        {
            await using var wallet = trial.Connect();
            var failures = 1;
            trial.Inbox.Received += _ => Assert.True(Interlocked.Decrement(ref failures) < 0, "The first fails.");
            Assert.Equal(0, (await Metrics.ScrapeAsync(monitoring))["guardian_relays_total{outcome=\"failed\"}"]);

            var user = await User.DeployAsync(chain.Client, trial.Guardians);
            await user.EnrolAsync(wallet.Client);
            await wallet.Client.DenyAsync(user, await user.RobAsync());
            await Pod.Http.GetStringAsync(new Uri(trial.Node.PublicUrl, "account"));

            var payer = $"{{payer=\"{chain.Payer.Address}\"}}";
            await Until("guardian_deliveries_total{channel=\"email\",outcome=\"failed\"}", count => count == 1);
            await Until("guardian_deliveries_total{channel=\"email\",outcome=\"ok\"}", count => count > 0);
            await Until("guardian_peer_requests_total{outcome=\"failed\",peer=\"Guardian 3\"}", count => count > 0);
            await Until("guardian_relays_total{outcome=\"ok\"}", count => count > 0);
            await Until("guardian_chain_lag_blocks", blocks => blocks == 0);
            await Until("guardian_healthy{check=\"follower\"}", healthy => healthy == 1);
            await Until($"guardian_payer_low_balance_strk{payer}", strk => strk == 10);
            var balance = (double)(await chain.BalanceAsync(chain.Payer.Address)).ToBigInteger() / 1e18;
            await Until($"guardian_payer_balance_strk{payer}", strk => Math.Abs(strk - balance) < 5);

            // This node has no certificate. The published silo's test looks for that one.
            Assert.Equal(
                ["guardian_certificate_remaining_seconds"],
                AlertRules.Metrics.Except((await Metrics.ScrapeAsync(monitoring)).Names)
            );
            await Patience.UntilAsync("the traces", () => collector.At("/v1/traces").Contains("Deny"));
            secrets = [trial.ApiKey, "user@example.org", trial.Inbox.Alerts().First().Notice.LinkToken!];
        }

        Assert.StartsWith("blue ", collector.At("/v1/traces"));
        await Patience.UntilAsync("the last metrics", () => collector.At("/v1/metrics").Contains("guardian.relays"));
        Assert.All(secrets, secret =>
            Assert.DoesNotContain(secret, collector.At("/v1/traces") + collector.At("/v1/metrics"))
        );
    }

    [Fact]
    public async Task Silo_that_drains_is_unready_and_still_serves_and_one_that_is_voted_out_is_not_alive()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client, settings =>
            settings with
            {
                Monitoring = new() { Listen = monitoring },
            }
        );
        var life = trial.Node.Services.GetRequiredService<SiloState>();
        Assert.Equal([true, true, true], await ProbeAsync());

        life.Drain();
        Assert.Equal([true, false, true], await ProbeAsync());
        Assert.NotEmpty(await Pod.Http.GetStringAsync(new Uri(trial.Node.PublicUrl, "account")));

        trial.Node.Services.GetRequiredService<IFatalErrorHandler>().OnFatalException(this, "Voted out.");
        Assert.Equal([true, false, false], await ProbeAsync());
        Assert.Equal("Voted out.", await trial.Node.Failed);
    }

    private Task Until(string series, Func<double, bool> holds) => Metrics.UntilAsync(monitoring, series, holds);

    private async Task<List<bool>> ProbeAsync()
    {
        List<bool> passed = [];
        foreach (var probe in "startup ready live".Split(' '))
        {
            using var reply = await Pod.Http.GetAsync($"http://{monitoring}/{probe}");
            passed.Add(reply.IsSuccessStatusCode);
        }

        return passed;
    }
}
