using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Json;
using static Guardian.Starknet.Json.FeltWriting;

namespace Guardian.Starknet.Rpc;

/// <summary>
/// A Starknet node that speaks JSON-RPC 0.9 or 0.10, or several with failover. It is safe to share between threads.
/// Every method may throw <see cref="RpcErrorException"/> or <see cref="NodeUnavailableException"/>. The default block
/// is the latest.
/// </summary>
internal sealed partial class RpcClient
{
    private readonly NodePool nodes;
    private readonly bool isUrgent;

    public RpcClient(Uri url, RpcOptions? options = null)
        : this(options ?? new(), url, []) { }

    private RpcClient(RpcOptions options, Uri first, IEnumerable<Uri> others) =>
        nodes = new([first, .. others], options);

    private RpcClient(NodePool nodes) => (this.nodes, isUrgent) = (nodes, true);

    /// <summary>Says why a node is being avoided. Callers see no error while another node can answer.</summary>
    public event Action<string>? NodeFailed
    {
        add => nodes.NodeFailed += value;
        remove => nodes.NodeFailed -= value;
    }

    /// <summary>The same client, whose requests go first while a node limits the rate. It is for locking accounts.</summary>
    public RpcClient Urgent => isUrgent ? this : new(nodes);

    /// <summary>A client that fails over between nodes of one chain, and prefers those that come first.</summary>
    public static RpcClient Over(IReadOnlyList<Uri> urls, RpcOptions? options = null) =>
        urls is [var first, ..]
            ? new(options ?? new(), first, urls.Skip(1))
            : throw new ArgumentException("At least one node is needed.", nameof(urls));

    /// <summary>Asks once, and remembers the answer.</summary>
    public Task<Felt> GetChainIdAsync(CancellationToken cancellation = default) => nodes.GetChainIdAsync(cancellation);

    /// <exception cref="NodeUnavailableException">A node speaks a version before 0.9; the message names it.</exception>
    public Task RequireSupportedVersionAsync(CancellationToken cancellation = default) =>
        nodes.RequireSupportedVersionAsync(cancellation);

    public Task<string> GetSpecVersionAsync(CancellationToken cancellation = default) =>
        Request("specVersion", null, json => json.Text(), cancellation);

    public Task<ulong> GetBlockNumberAsync(CancellationToken cancellation = default) =>
        Request("blockNumber", null, json => json.UInt64(), cancellation);

    public Task<(Felt Hash, ulong Number)> GetBlockHashAndNumberAsync(CancellationToken cancellation = default) =>
        Request(
            "blockHashAndNumber",
            null,
            json => (json["block_hash"].Felt(), json["block_number"].UInt64()),
            cancellation
        );

    public Task<BlockHeader> GetBlockHeaderAsync(BlockId block = default, CancellationToken cancellation = default) =>
        Request("getBlockWithTxHashes", At(block), BlockHeader.Read, cancellation);

    public Task<Block> GetBlockWithReceiptsAsync(BlockId block = default, CancellationToken cancellation = default) =>
        Request("getBlockWithReceipts", At(block), Block.Read, cancellation, BlockScan.Read);

    /// <summary>One page of events: the first, or the one that a token leads to.</summary>
    public Task<EventPage> GetEventsAsync(
        EventFilter filter,
        string? continuationToken = null,
        CancellationToken cancellation = default
    ) => Request("getEvents", new() { ["filter"] = filter.ToJson(continuationToken) }, EventPage.Read, cancellation);

    /// <summary>Every event that matches, page after page.</summary>
    public async IAsyncEnumerable<EmittedEvent> GetAllEventsAsync(
        EventFilter filter,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        HashSet<string> seen = [];
        string? token = null;
        PooledNode? issuer = null;
        do
        {
            var parameters = new JsonObject { ["filter"] = filter.ToJson(token) };

            // A token means something only to the node that gave it. Another might skip events without a word.
            var request = new RpcRequest<EventPage>("starknet_getEvents", parameters, EventPage.Read) { Only = issuer };
            var (page, node) = await nodes.RequestAsync(request, cancellation).ConfigureAwait(false);
            issuer = node;
            token = page.ContinuationToken;
            if (token is not null && !seen.Add(token))
                throw node.Transport.Unavailable("starknet_getEvents", "its pages go round in a circle.");
            foreach (var emitted in page.Events)
                yield return emitted;
        } while (token is not null);
    }

    /// <summary>Runs an entry point without a transaction, and returns what it returns.</summary>
    public Task<Felt[]> CallAsync(Call call, BlockId block = default, CancellationToken cancellation = default)
    {
        var parameters = At(block);
        parameters["request"] = new JsonObject
        {
            ["contract_address"] = Hex(call.To),
            ["entry_point_selector"] = Hex(call.Selector),
            ["calldata"] = Hex(call.Calldata),
        };
        return Request("call", parameters, json => json.Felts(), cancellation);
    }

    public Task<Felt> GetNonceAsync(
        Address account,
        BlockId block = default,
        CancellationToken cancellation = default
    ) => Request("getNonce", At(block, ("contract_address", account)), json => json.Felt(), cancellation);

    /// <summary>A contract's class hash. With nothing deployed there, the code is ContractNotFound.</summary>
    public Task<Felt> GetClassHashAtAsync(
        Address contract,
        BlockId block = default,
        CancellationToken cancellation = default
    ) => Request("getClassHashAt", At(block, ("contract_address", contract)), json => json.Felt(), cancellation);

    /// <summary>
    /// A declared Sierra class, or the code ClassHashNotFound. Devnet returns the ABI with other spacing, so there the
    /// class's own <see cref="SierraClass.Hash"/> is not the one asked for.
    /// </summary>
    public Task<SierraClass> GetClassAsync(
        Felt classHash,
        BlockId block = default,
        CancellationToken cancellation = default
    ) => Request("getClass", At(block, ("class_hash", classHash)), json => new SierraClass(json), cancellation);

    /// <summary>A contract's class hash, or null when nothing is deployed there.</summary>
    public async Task<Felt?> FindClassHashAtAsync(Address contract, CancellationToken cancellation = default)
    {
        try
        {
            return await GetClassHashAtAsync(contract, cancellation: cancellation).ConfigureAwait(false);
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ContractNotFound)
        {
            return null;
        }
    }

    public async Task<bool> IsDeclaredAsync(Felt classHash, CancellationToken cancellation = default)
    {
        try
        {
            await GetClassAsync(classHash, cancellation: cancellation).ConfigureAwait(false);
            return true;
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ClassHashNotFound)
        {
            return false;
        }
    }

    public Task<Felt> GetStorageAtAsync(
        Address contract,
        Felt key,
        BlockId block = default,
        CancellationToken cancellation = default
    ) =>
        Request(
            "getStorageAt",
            At(block, ("contract_address", contract), ("key", key)),
            json => json.Felt(),
            cancellation
        );

    /// <summary>
    /// Calls any method by its full name, such as devnet_mint. The parameters are serialised as JSON.
    /// </summary>
    public async Task<JsonElement> RequestAsync(
        string method,
        object? parameters = null,
        CancellationToken cancellation = default
    ) =>
        (
            await nodes
                .RequestAsync<JsonElement>(
                    new(method, JsonSerializer.SerializeToNode(parameters), json => json.Element),
                    cancellation
                )
                .ConfigureAwait(false)
        ).Result;

    /// <summary>The scheme, host and port of the node in use. The rest of its URL may hold an API key.</summary>
    public override string ToString() => nodes.Url.ToString();

    private static JsonObject At(BlockId block, params ReadOnlySpan<(string Name, Felt Value)> felts)
    {
        var parameters = new JsonObject { ["block_id"] = block.ToJson() };
        foreach (var (name, value) in felts)
            parameters[name] = Hex(value);
        return parameters;
    }

    private async Task<T> Request<T>(
        string method,
        JsonObject? parameters,
        Func<JsonField, T> read,
        CancellationToken cancellation,
        Scan<T>? scan = null
    ) =>
        (
            await nodes
                .RequestAsync<T>(
                    new("starknet_" + method, parameters, read, scan) { IsUrgent = isUrgent },
                    cancellation
                )
                .ConfigureAwait(false)
        ).Result;
}
