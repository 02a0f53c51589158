using System.Net;
using System.Text.Json.Nodes;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>
/// A Starknet node whose blocks the test writes. It runs no contract: every balance and allowance is 1,000.
/// </summary>
internal sealed class ScriptedNode(WebApplication app) : IAsyncDisposable
{
    public static readonly Address Token = new(0x70u);

    private readonly Lock gate = new();
    private readonly SortedList<ulong, JsonObject> blocks = [];
    private JsonObject? preConfirmed;

    public RpcClient Client => new(new Uri(app.Urls.Single()));

    /// <summary>While it holds of a request's body, that request gets an internal error.</summary>
    public Func<string, bool> Fails { get; set; } = _ => false;

    public DateTimeOffset Now { get; set; } = DateTimeOffset.UtcNow;

    public static JsonObject Event(Address from, string name, Felt[] keys, params Felt[] data) =>
        new()
        {
            ["from_address"] = $"{from}",
            ["keys"] = Felts([Keccak.Selector(name), .. keys]),
            ["data"] = Felts(data),
        };

    public static JsonObject Transfer(Address account, uint amount) =>
        Event(Token, "Transfer", [account, Thief.Address], amount, 0u);

    public static JsonObject Transaction(uint hash, params JsonNode[] events) =>
        new()
        {
            ["transaction"] = new JsonObject { ["type"] = "INVOKE" },
            ["receipt"] = new JsonObject
            {
                ["transaction_hash"] = $"{(Felt)hash}",
                ["execution_status"] = "SUCCEEDED",
                ["finality_status"] = "ACCEPTED_ON_L2",
                ["actual_fee"] = new JsonObject { ["amount"] = "0x0", ["unit"] = "FRI" },
                ["events"] = new JsonArray(events),
            },
        };

    /// <param name="first">
    /// The number and hash of the oldest block. Older ones have only a header, from long ago.
    /// </param>
    public static async Task<ScriptedNode> StartAsync((ulong Number, string Hash, DateTimeOffset Time)? first = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        var node = new ScriptedNode(app);
        var (number, hash, time) = first ?? (0, "0x1", node.Now);
        node.blocks[number] = Block(number, hash, "0x0", time, []);
        app.Run(node.ServeAsync);
        await app.StartAsync();
        return node;
    }

    /// <summary>Closes a block, which takes the pre-confirmed one's place, and returns its number.</summary>
    public ulong Close(params JsonObject[] transactions)
    {
        lock (gate)
        {
            return Add(
                Block(
                    blocks.Keys[^1] + 1,
                    $"0x{Guid.NewGuid():N}",
                    $"{blocks.Values[^1]["block_hash"]}",
                    Now,
                    transactions
                )
            );
        }
    }

    public ulong Add(JsonObject block)
    {
        lock (gate)
        {
            var number = ulong.Parse($"{block["block_number"]}", System.Globalization.CultureInfo.InvariantCulture);
            if (block["block_hash"] is null)
                preConfirmed = block;
            else
                (blocks[number], preConfirmed) = (block, null);
            return number;
        }
    }

    public void PreConfirm(params JsonObject[] transactions)
    {
        lock (gate)
            preConfirmed = Block(blocks.Keys[^1] + 1, null, null, Now, transactions);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static JsonArray Felts(Felt[] felts) => new([.. felts.Select(felt => (JsonNode)$"{felt}")]);

    private static JsonObject Block(
        ulong number,
        string? hash,
        string? parent,
        DateTimeOffset time,
        JsonObject[] transactions
    ) =>
        new()
        {
            ["block_number"] = number,
            ["block_hash"] = hash,
            ["parent_hash"] = parent,
            ["status"] = "ACCEPTED_ON_L2",
            ["timestamp"] = time.ToUnixTimeSeconds(),
            ["transactions"] = new JsonArray([.. transactions.Select(transaction => transaction.DeepClone())]),
        };

    private static JsonObject WithHashes(JsonObject block) =>
        new(
            block
                .Where(member => member.Value is JsonValue)
                .Select(member => KeyValuePair.Create<string, JsonNode?>(member.Key, member.Value!.DeepClone()))
        )
        {
            ["transactions"] = new JsonArray([
                .. block["transactions"]!
                    .AsArray()
                    .Select(entry => entry!["receipt"]!["transaction_hash"]!.DeepClone()),
            ]),
        };

    private async Task ServeAsync(HttpContext context)
    {
        var request = (await JsonNode.ParseAsync(context.Request.Body))!;
        string reply;
        lock (gate)
        {
            var failed = Fails(request.ToJsonString());
            reply =
                !failed && Result($"{request["method"]}", request["params"]) is { } result
                    ? $"\"result\":{result.ToJsonString()}"
                    : $"\"error\":{{\"code\":{(failed ? -32603 : 24)},\"message\":\"No\"}}";
        }

        await context.Response.WriteAsync($"{{\"jsonrpc\":\"2.0\",\"id\":{request["id"]!.ToJsonString()},{reply}}}");
    }

    private JsonNode? Result(string method, JsonNode? parameters) =>
        method["starknet_".Length..] switch
        {
            "chainId" => $"{ChainIds.Sepolia}",
            "blockNumber" => blocks.Keys[^1],
            "blockHashAndNumber" => new JsonObject
            {
                ["block_number"] = blocks.Keys[^1],
                ["block_hash"] = $"{blocks.Values[^1]["block_hash"]}",
            },
            "getBlockWithReceipts" => Find(parameters!["block_id"]!),
            "getBlockWithTxHashes" => Find(parameters!["block_id"]!) is { } block ? WithHashes(block) : null,
            "call" => Felts([1000u, 0u]),
            "getEvents" => new JsonObject { ["events"] = new JsonArray() },
            _ => null,
        };

    private JsonObject? Find(JsonNode id) =>
        id is JsonObject && id["block_number"]!.GetValue<ulong>() is var number
            ? number < blocks.Keys[0]
                ? Block(number, "0x2", "0x2", DateTimeOffset.UnixEpoch, [])
                : blocks.GetValueOrDefault(number)
            : $"{id}" == "latest"
                ? blocks.Values[^1]
                : preConfirmed ?? Block(blocks.Keys[^1] + 1, null, null, Now, []);
}
