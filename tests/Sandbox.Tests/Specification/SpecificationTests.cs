using System.Text.Json.Nodes;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Tests.Specification;

/// <summary>What passes between the client and the sandbox, checked against Starknet's own specification.</summary>
public sealed class SpecificationTests
{
    private static readonly Lazy<OpenRpc> Specification = new(() => new());
    private static readonly Address Nobody = new(0x404u);

    [Fact]
    public async Task The_clients_requests_and_the_sandboxs_replies_are_as_specified()
    {
        var specification = Specification.Value;
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        using var recorder = new Recorder();
        using var http = new HttpClient(recorder);
        var rpc = new RpcClient(chain.Url, new() { HttpClient = http });
        var payer = (await new DevChain(rpc).GetAccountsAsync())[0];

        var receipts = await SendEachKindAsync(chain, payer);
        await ReadHistoryAsync(rpc, receipts);
        await ReadStateAsync(rpc, payer.Address);
        await ProvokeErrorsAsync(rpc, payer);

        var exchanges = recorder.Exchanges.FindAll(exchange => exchange.Method.Split('_')[0] == "starknet");
        List<string> faults = [];
        foreach (var (method, parameters, reply) in exchanges)
        {
            var part = reply["error"] is null ? "result" : "error";
            if (!specification.Allows(method, "params", parameters))
                faults.Add($"{method} params: {Start(parameters)}");
            if (!specification.Allows(method, part, reply[part]))
                faults.Add($"{method} {part}: {Start(reply[part])}");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.Equal(22, exchanges.Select(exchange => exchange.Method).Distinct().Count());

        static string Start(JsonNode? json) => string.Concat((json?.ToJsonString() ?? "null").Take(1500));
    }

    [Theory]
    [InlineData("starknet_getNonce", "params", """{"block_id": "pending", "contract_address": "0x1"}""")]
    [InlineData("starknet_getNonce", "params", """{"block_id": "latest"}""")]
    [InlineData("starknet_getNonce", "result", "\"0x01\"")]
    [InlineData("starknet_getNonce", "error", """{"code": 41, "message": ""}""")]
    [InlineData("starknet_getBlockWithReceipts", "result", """{"transactions": []}""")]
    [InlineData("starknet_getPrice", "params", "[]")]
    public void The_check_refuses_what_the_specification_forbids(string method, string part, string json) =>
        Assert.False(Specification.Value.Allows(method, part, JsonNode.Parse(json)));

    private static async Task<Receipt[]> SendEachKindAsync(TestChain chain, SendingAccount payer)
    {
        using var key = PrivateKey.Generate();
        var deploy = new DeployAccountTransaction(await chain.DeclareAsync("simple_account"), 0u, [key.PublicKey]);
        await chain.Dev.MintAsync(deploy.Account, TestChain.Tokens(10));
        var newcomer = new SendingAccount(payer.Rpc, deploy.Account, key);
        var puppet = Artifacts.Named("puppet");
        return
        [
            await payer.InvokeAsync([Pay(1u)]),
            await payer.InvokeAsync([Pay(UInt128.MaxValue)], TestChain.Unestimated),
            await payer.DeclareAsync(puppet.Sierra, puppet.Casm),
            await newcomer.DeployAsync(deploy.ClassHash, 0u, [key.PublicKey]),
        ];
    }

    private static async Task ReadHistoryAsync(RpcClient rpc, Receipt[] receipts)
    {
        await rpc.GetSpecVersionAsync();
        await rpc.GetBlockNumberAsync();
        await rpc.RequestAsync("starknet_syncing");
        var (hash, _) = await rpc.GetBlockHashAndNumberAsync();
        BlockId[] blocks = [BlockId.PreConfirmed, BlockId.Hash(hash), BlockId.Number(0), BlockId.Latest];
        foreach (var block in blocks.Concat(receipts.Select(receipt => BlockId.Number(receipt.BlockNumber!.Value))))
        {
            await rpc.GetBlockHeaderAsync(block);
            await rpc.GetBlockWithReceiptsAsync(block);
        }

        foreach (var receipt in receipts)
        {
            await rpc.GetTransactionStatusAsync(receipt.TransactionHash);
            await rpc.GetTransactionByHashAsync(receipt.TransactionHash);
            await rpc.RequestAsync(
                "starknet_getBlockWithTxs",
                new { block_id = new { block_number = receipt.BlockNumber } }
            );
        }

        var filter = new EventFilter(BlockId.Number(0), BlockId.PreConfirmed)
        {
            Address = DevChain.Strk,
            Keys =
            [
                [receipts[0].Events[0].Keys[0]],
                [],
            ],
            PageSize = 2,
        };
        Assert.True(await rpc.GetAllEventsAsync(filter).CountAsync() > filter.PageSize);
    }

    private static async Task ReadStateAsync(RpcClient rpc, Address account)
    {
        var classHash = await rpc.GetClassHashAtAsync(UniversalDeployer.Address);
        await rpc.GetClassAsync(classHash);
        await ContractAbi.FetchAsync(rpc, classHash);
        await rpc.RequestAsync(
            "starknet_getClassAt",
            new { block_id = "latest", contract_address = UniversalDeployer.Address }
        );
        await rpc.CallAsync(Call.Of(DevChain.Strk, "balance_of", account));
        await rpc.GetStorageAtAsync(account, 5u);
    }

    private static async Task ProvokeErrorsAsync(RpcClient rpc, SendingAccount payer)
    {
        using var wrongKey = PrivateKey.Generate();
        var forger = new SendingAccount(rpc, payer.Address, wrongKey);
        Func<Task>[] refused =
        [
            () => rpc.GetNonceAsync(Nobody),
            () => rpc.GetClassAsync(Nobody),
            () => rpc.GetBlockHeaderAsync(BlockId.Number(1_000_000)),
            () => rpc.GetEventsAsync(new(BlockId.Number(0), BlockId.Latest), "nonsense"),
            () => rpc.CallAsync(Call.Of(DevChain.Strk, "nothing")),
            () => rpc.CallAsync(Call.Of(DevChain.Strk, "balance_of")),
            () => payer.EstimateAsync([Pay(UInt128.MaxValue)]),
            () => payer.InvokeAsync([Pay(2u)], TestChain.Unestimated with { Nonce = Felt.Zero }),
            () => forger.InvokeAsync([Pay(3u)], TestChain.Unestimated),
        ];
        foreach (var request in refused)
            await Assert.ThrowsAsync<RpcErrorException>(request);
        Assert.Null(await rpc.GetTransactionReceiptAsync(Nobody));
    }

    private static Call Pay(Felt amount) => Call.Of(DevChain.Strk, "transfer", Nobody, amount, 0u);

    private sealed class Recorder() : DelegatingHandler(new SocketsHttpHandler())
    {
        public List<(string Method, JsonNode? Parameters, JsonNode Reply)> Exchanges { get; } = [];

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            var sent = JsonNode.Parse(await request.Content!.ReadAsStringAsync(cancellationToken))!;
            var response = await base.SendAsync(request, cancellationToken);
            var reply = await response.Content.ReadAsStringAsync(cancellationToken);
            Exchanges.Add(((string)sent["method"]!, sent["params"], JsonNode.Parse(reply)!));
            response.Content = new StringContent(reply);
            return response;
        }
    }
}
