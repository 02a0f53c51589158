using System.Buffers;
using System.Net;
using System.Text;
using System.Text.Json;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Guardian.Bench.Chain;

/// <summary>Serves a scripted chain over JSON-RPC on loopback: the methods that a node calls, and no others.</summary>
internal sealed class ScriptedRpc(ScriptedChain chain, WebApplication app) : IAsyncDisposable
{
    private const string Estimate = """
        [{"l1_gas_consumed":"0x0","l1_gas_price":"0x1","l2_gas_consumed":"0x200000","l2_gas_price":"0x3b9aca00",
        "l1_data_gas_consumed":"0x100","l1_data_gas_price":"0x1","overall_fee":"0x7735940000100"}]
        """;

    private long calls;

    public ScriptedChain Chain => chain;

    public Uri Url => new(app.Urls.Single());

    /// <summary>How many views of contracts have been asked for.</summary>
    public long Calls => Interlocked.Read(ref calls);

    public static async Task<ScriptedRpc> StartAsync(ScriptedChain chain)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Services.AddSingleton<IHostLifetime, Silo.OwnedLifetime>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        var rpc = new ScriptedRpc(chain, app);
        app.Run(rpc.ServeAsync);
        await app.StartAsync();
        return rpc;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static Felt Felt(JsonElement json, string name) => json.GetProperty(name).Deserialize<Felt>();

    private static InvokeTransaction Invoke(JsonElement json) => (InvokeTransaction)Transaction.FromJson(json);

    private async Task ServeAsync(HttpContext context)
    {
        using var request = await JsonDocument.ParseAsync(context.Request.Body);
        var (root, parts) = (request.RootElement, new List<byte[]>());
        if (root.ValueKind == JsonValueKind.Array)
        {
            foreach (var each in root.EnumerateArray())
                parts.AddRange([
                    [parts.Count == 0 ? (byte)'[' : (byte)','],
                    .. Reply(each),
                ]);
            parts.Add([(byte)']']);
        }
        else
        {
            parts.AddRange(Reply(root));
        }

        context.Response.ContentLength = parts.Sum(part => part.Length);
        await context.Response.StartAsync();
        parts.ForEach(part => context.Response.BodyWriter.Write(part));
    }

    private byte[][] Reply(JsonElement request)
    {
        var answer = Answer(request.GetProperty("method").GetString()!, request.GetProperty("params"));
        var (kind, content) = answer is RpcErrorCode code
            ? ("error", $$"""{"code":{{(int)code}},"message":"{{code}}"}""")
            : ("result", answer);
        return
        [
            Encoding.UTF8.GetBytes($$"""{"jsonrpc":"2.0","id":{{request.GetProperty("id")}},"{{kind}}":"""),
            content as byte[] ?? Encoding.UTF8.GetBytes($"{content}"),
            [(byte)'}'],
        ];
    }

    /// <summary>JSON as text or bytes, or else an error's code.</summary>
    private object Answer(string method, JsonElement parameters)
    {
        var latest = chain.Block(chain.Head)!;
        var number =
            parameters.ValueKind != JsonValueKind.Object || !parameters.TryGetProperty("block_id", out var id)
                ? latest.Number
            : id.ValueKind == JsonValueKind.Object ? id.GetProperty("block_number").GetUInt64()
            : id.ValueEquals("latest") ? latest.Number
            : ulong.MaxValue;
        var isOpen = number == ulong.MaxValue;
        if ((isOpen ? latest : chain.Block(number)) is not { } block)
            return RpcErrorCode.BlockNotFound;

        return method["starknet_".Length..] switch
        {
            "chainId" => $"\"{ScriptedChain.Id}\"",
            "blockNumber" => latest.Number,
            "blockHashAndNumber" => $$"""{"block_hash":"{{latest.Hash}}","block_number":{{latest.Number}} }""",
            "getBlockWithTxHashes" => isOpen ? block.PreConfirmed() : block.WithHashes,
            "getBlockWithReceipts" => isOpen ? block.PreConfirmed() : block.WithReceipts,
            "call" => View(parameters.GetProperty("request"), number, block.Timestamp),
            "getNonce" => $"\"{(Felt)chain.Nonce(new(Felt(parameters, "contract_address")), number)}\"",
            "estimateFee" => chain.WouldRun(Invoke(parameters.GetProperty("request")[0]))
                ? Estimate
                : RpcErrorCode.TransactionExecutionError,
            "addInvokeTransaction" => chain.Submit(Invoke(parameters.GetProperty("invoke_transaction"))) is { } hash
                ? $$"""{"transaction_hash":"{{hash}}"}"""
                : RpcErrorCode.InvalidTransactionNonce,
            "getTransactionReceipt" => Find(parameters, closed => closed.ToReceipt()),
            "getTransactionStatus" => Find(parameters, closed => $"{{{closed.Status}}}"),
            _ => RpcErrorCode.MethodNotFound,
        };
    }

    private object View(JsonElement request, ulong block, ulong now)
    {
        Interlocked.Increment(ref calls);
        var call = new Call(
            new(Felt(request, "contract_address")),
            Felt(request, "entry_point_selector"),
            request.GetProperty("calldata").Deserialize<Felt[]>()!
        );

        // The only thing that is asked of the token is a fee payer's balance.
        var result =
            call.To == Token.Strk.Address ? [UInt128.One << 80, 0u] : chain.Account(call.To, block).View(call, now);
        return result is null ? RpcErrorCode.EntryPointNotFound : ScriptedTransaction.List(result);
    }

    private object Find(JsonElement parameters, Func<ScriptedTransaction, string> write) =>
        chain.Submissions.TryGetValue(Felt(parameters, "transaction_hash"), out var sent) && sent.Block <= chain.Head
            ? write(sent.Transaction)
            : RpcErrorCode.TransactionHashNotFound;
}
