using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Tests.Transactions;

public class TransactionTests
{
    private static readonly InvokeTransaction Invoke = new(new Address(0xabc), [1, 2])
    {
        Nonce = 7,
        Tip = 3,
        Bounds = new(new(1, 10), new(20, 100), new(300, 1000)),
    };

    [Fact]
    public void Real_transactions_give_their_published_hashes()
    {
        foreach (var entry in SharedJson.Read("transactions/v3.json").Items())
        {
            var transaction = Transaction.FromJson(entry.GetProperty("transaction")) with
            {
                HasTwoBounds = !entry.GetProperty("hash_includes_l1_data_gas").GetBoolean(),
            };
            var chain = Felt.FromShortString(entry.Text("chain_id"));
            var reread = JsonSerializer.Deserialize<Transaction>(JsonSerializer.Serialize(transaction))!;

            Assert.Equal(entry.Number("transaction_hash"), transaction.Hash(chain));
            Assert.Equal(entry.Number("transaction_hash"), reread.Hash(chain));
            Assert.Equal(entry.GetProperty("transaction").Numbers("signature"), reread.Signature);
        }
    }

    [Fact]
    public void Every_field_but_the_signature_changes_the_hash()
    {
        Transaction[] variants =
        [
            Invoke,
            Invoke with
            {
                Nonce = 8,
            },
            Invoke with
            {
                Tip = 4,
            },
            Invoke with
            {
                IsQuery = true,
            },
            Invoke with
            {
                HasTwoBounds = true,
            },
            Invoke with
            {
                Bounds = default,
            },
            Invoke with
            {
                Sender = new(1),
            },
            Invoke with
            {
                Calldata = [1],
            },
            Invoke with
            {
                PaymasterData = [1],
            },
            Invoke with
            {
                ProofFacts = [1],
            },
            Invoke with
            {
                AccountDeploymentData = [1],
            },
            Invoke with
            {
                NonceMode = DataAvailability.L2,
            },
            Invoke with
            {
                FeeMode = DataAvailability.L2,
            },
        ];
        var hashes = variants.Select(variant => variant.Hash(ChainIds.Mainnet)).ToList();

        Assert.Distinct(hashes.Append(Invoke.Hash(ChainIds.Sepolia)));
        Assert.Equal(hashes, variants.Select(variant => Parse(variant.ToJson()).Hash(ChainIds.Mainnet)));
        Assert.Equal(hashes[0], (Invoke with { Signature = [5] }).Hash(ChainIds.Mainnet));
    }

    [Fact]
    public void The_maximum_fee_adds_the_tip_to_the_l2_price()
    {
        var top = new ResourceBound(ulong.MaxValue, UInt128.MaxValue);
        Assert.Equal(10u + 20 * 103 + 300_000, Invoke.MaxFee);
        Assert.Equal((Amount)ulong.MaxValue * UInt128.MaxValue * 3, new ResourceBounds(top, top, top).MaxFee());
    }

    [Fact]
    public void A_multicall_lists_each_call_with_its_length() =>
        Assert.Equal<Felt>(
            [2, 10, 11, 2, 5, 6, 20, 21, 0],
            Call.Multicall(new Call(new(10), 11, [5, 6]), new Call(new(20), 21, []))
        );

    [Fact]
    public void A_signed_transaction_survives_being_stored()
    {
        var signed = new SignedTransaction(Invoke.Hash(ChainIds.Mainnet), Invoke with { Signature = [8, 9] });
        var stored = JsonSerializer.Deserialize<SignedTransaction>(JsonSerializer.Serialize(signed))!;
        Assert.Equal(stored.Hash, stored.Transaction.Hash(ChainIds.Mainnet));
        Assert.Equal<Felt>([8, 9], stored.Transaction.Signature);
    }

    [Theory]
    [InlineData("version", "\"0x1\"", "version must be 0x3")]
    [InlineData("type", "\"L1_HANDLER\"", "type must be INVOKE, DECLARE or DEPLOY_ACCOUNT")]
    [InlineData("nonce", "null", "nonce is missing")]
    [InlineData("nonce", "\"10\"", "nonce must be a felt")]
    [InlineData("calldata", "[\"0x1\", 2]", "calldata[1] must be a felt")]
    [InlineData("tip", "\"0x10000000000000000\"", "tip must be below 2^64")]
    [InlineData("resource_bounds", "{\"l1_gas\": {}}", "resource_bounds.l1_gas.max_amount is missing")]
    [InlineData("fee_data_availability_mode", "\"L3\"", "must be L1 or L2")]
    public void A_bad_field_is_named(string name, string value, string expected)
    {
        var json = Invoke.ToJson();
        json[name] = JsonNode.Parse(value);
        Assert.Contains(expected, Assert.Throws<FormatException>(() => Parse(json)).Message);
    }

    [Theory]
    [InlineData("{\n\"a\": }", "Invalid JSON on line 2")]
    [InlineData("""{"nonce": "0x1", "nonce": "0x2"}""", "Duplicate")]
    [InlineData("""{"\ud800": 1}""", "Invalid JSON")]
    [InlineData("""{"type": "\ud800", "version": "0x3"}""", "type is not valid Unicode")]
    [InlineData("[]", "must be an object")]
    [InlineData("""{"jsonrpc": "2.0", "error": {"code": 29}}""", "error reply")]
    public void Json_that_is_no_transaction_is_refused(string json, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<FormatException>(() => Transaction.Parse(Encoding.UTF8.GetBytes(json))).Message
        );

    private static Transaction Parse(JsonObject json) => Transaction.Parse(JsonSerializer.SerializeToUtf8Bytes(json));
}
