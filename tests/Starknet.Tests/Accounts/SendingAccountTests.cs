using Guardian.Starknet.Accounts;
using Guardian.Starknet.Tests.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Tests.Accounts;

public class SendingAccountTests
{
    private const string Estimate = """
        "result": [{"l1_gas_consumed": "0x0", "l1_gas_price": "0x2", "l2_gas_consumed": "0x64", "l2_gas_price": "0xa",
          "l1_data_gas_consumed": "0x3", "l1_data_gas_price": "0x4", "overall_fee": "0x3f4", "unit": "FRI"}]
        """;

    private static readonly PrivateKey Key = PrivateKey.Parse("0x7");
    private static readonly Call[] Calls = [Call.Of(new(1), "transfer", 2, 3, 0)];

    [Fact]
    public async Task Signing_estimates_without_validation_adds_half_and_sends_nothing()
    {
        await using var node = await MockNode.ReplyingAsync("\"result\": \"0x4\"", Estimate);
        var (hash, transaction) = await AccountOn(node).SignInvokeAsync(Calls);

        Assert.Equal(new ResourceBounds(new(0, 3), new(150, 15), new(4, 6)), transaction.Bounds);
        Assert.Equal(
            ((Felt)4, false, hash),
            (transaction.Nonce, transaction.IsQuery, transaction.Hash(ChainIds.Sepolia))
        );
        Assert.True(Key.PublicKey.Verify(hash, new(transaction.Signature[0], transaction.Signature[1])));
        Assert.Equal(["starknet_getNonce", "starknet_estimateFee"], node.Requests.Select(sent => sent.Text("method")));

        var estimate = node.Requests.Last().GetProperty("params");
        Assert.Equal("""["SKIP_VALIDATE"]""", estimate.GetProperty("simulation_flags").GetRawText());
        Assert.Empty(estimate.GetProperty("request")[0].Numbers("signature"));
    }

    [Fact]
    public async Task An_estimate_with_validation_signs_only_a_query()
    {
        await using var node = await MockNode.ReplyingAsync(Estimate);
        await AccountOn(node).EstimateAsync(Calls, new() { Nonce = 0, EstimateWithValidation = true });

        var query = Transaction.FromJson(node.Requests.Single().GetProperty("params").GetProperty("request")[0]);
        Assert.True(query.IsQuery);
        Assert.True(Key.PublicKey.Verify(query.Hash(ChainIds.Sepolia), new(query.Signature[0], query.Signature[1])));
    }

    [Fact]
    public async Task With_a_nonce_and_bounds_the_node_is_not_asked()
    {
        await using var node = await MockNode.ReplyingAsync(Estimate);
        var bounds = new ResourceBounds(default, new(5, 6), default);
        var (_, sent) = await AccountOn(node)
            .SignInvokeAsync(
                Calls,
                new()
                {
                    Nonce = 9,
                    Bounds = bounds,
                    Tip = 2,
                }
            );

        Assert.Equal(((Felt)9, bounds, 2UL), (sent.Nonce, sent.Bounds, sent.Tip));
        Assert.Empty(node.Requests);
    }

    [Fact]
    public async Task An_estimate_past_the_fee_limit_is_not_signed()
    {
        await using var node = await MockNode.ReplyingAsync(Estimate);
        await AccountOn(node).SignInvokeAsync(Calls, new() { Nonce = 0, FeeLimit = 2274u });
        await Assert.ThrowsAsync<FeeLimitException>(() =>
            AccountOn(node).InvokeAsync(Calls, new() { Nonce = 0, FeeLimit = 2273u })
        );
    }

    [Fact]
    public async Task A_node_that_computes_another_hash_is_not_believed()
    {
        await using var node = await MockNode.ReplyingAsync(""" "result": {"transaction_hash": "0x1"} """);
        var error = await Assert.ThrowsAsync<IOException>(() =>
            AccountOn(node).InvokeAsync(Calls, new() { Nonce = 0, Bounds = new ResourceBounds() })
        );
        Assert.Contains("another chain", error.Message);
    }

    [Fact]
    public async Task An_account_cannot_deploy_another_address()
    {
        await using var node = await MockNode.ReplyingAsync(Estimate);
        await Assert.ThrowsAsync<ArgumentException>(() => AccountOn(node).DeployAsync(1, 2, []));
    }

    private static SendingAccount AccountOn(MockNode node) => new(node.Client(), new(0xabc), Key, ChainIds.Sepolia);
}
