using System.Diagnostics;
using System.Net;
using Guardian.Grains;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Operating;

/// <summary>The overview's first part: the chain, the guardians and the payers, each asked now and briefly.</summary>
internal sealed class NodeHealth(
    NodeSettings settings,
    IGrainFactory grains,
    IReadOnlyList<FeePayer> payers,
    TimeProvider clock,
    ILogger<NodeHealth> logger
) : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false }) { Timeout = Timeout };

    public async Task<Html> WriteAsync()
    {
        var chain = ChainAsync();
        var peers = Task.WhenAll(settings.Peers.Where(peer => peer.Url is not null).Select(PeerAsync));
        var balances = Task.WhenAll(payers.Select(PayerAsync));
        var own = settings
            .HostedGuardians.Prepend(settings.Identity)
            .Select(signer =>
                new object?[] { "This node", Layout.Code(Wording.Short(signer.Key)), Layout.State(true, "Signs here") }
            );
        return Html.Of(
            $"""
            <div class="columns">
            {Layout.Section("Chain", await chain)}
            {Layout.Table("Guardians", ["Name", "Key", "Health"], own.Concat(await peers), "")}
            {Layout.Table("Relayers", ["Account", "Balance", "Low below"], await balances, "")}
            </div>
            """
        );
    }

    public void Dispose() => http.Dispose();

    private async Task<Html> ChainAsync()
    {
        try
        {
            var progress = await grains.Follower().GetProgressAsync().WaitAsync(Timeout);
            var alarm = await grains.Follower().GetAlarmAsync().WaitAsync(Timeout);
            var age = progress.BlockTime is { } time
                ? $", which is {Math.Max(0, (long)(clock.GetUtcNow() - time).TotalSeconds)} s old"
                : "";
            return Html.Of(
                $"""
                <p class="amount">{Layout.State(
                    alarm is null,
                    $"{Wording.Count((long)progress.Lag, "block")} behind"
                )}</p>
                <p class="soft">At block {progress.Stored}{age}.</p>
                <p>{alarm}</p>
                """
            );
        }
        catch (Exception error)
        {
            logger.LogIfUnexpected(error, "asking the follower for its progress");
            return Html.Of($"""<p class="amount">{Layout.State(false, "Not following")}</p><p>{error.Message}</p>""");
        }
    }

    private async Task<object?[]> PeerAsync(Peer peer)
    {
        Html health;
        try
        {
            var started = Stopwatch.GetTimestamp();
            using var reply = await http.GetAsync(
                new Uri(peer.Url!, "health"),
                HttpCompletionOption.ResponseHeadersRead
            );
            health = Layout.State(
                reply.IsSuccessStatusCode,
                reply.StatusCode switch
                {
                    HttpStatusCode.OK => $"Healthy, {(int)Stopwatch.GetElapsedTime(started).TotalMilliseconds} ms",
                    HttpStatusCode.ServiceUnavailable => "Reports trouble",
                    var status => $"Answers {(int)status}",
                }
            );
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            health = Layout.State(false, "Unreachable");
        }

        return [peer.Name, Layout.Code(Wording.Short(peer.Key)), health];
    }

    private static async Task<object?[]> PayerAsync(FeePayer payer)
    {
        static string Strk(Amount amount) => Token.Brief(ChainIds.Mainnet, Token.Strk.Address, amount);

        Html balance;
        try
        {
            using var timeout = new CancellationTokenSource(Timeout);
            var held = await payer.GetBalanceAsync(timeout.Token);
            balance = Layout.State(
                held >= payer.LowBalance,
                held >= payer.LowBalance ? Strk(held) : $"{Strk(held)}, low"
            );
        }
        catch (Exception error) when (error is Starknet.Rpc.RpcException or OperationCanceledException)
        {
            balance = Layout.State(false, "Cannot be read");
        }

        return [Layout.Code(Wording.Short(payer.Account.Address)), balance, Strk(payer.LowBalance)];
    }
}
