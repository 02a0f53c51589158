using System.Text.Json.Nodes;
using Guardian.Sandbox.Blocks;
using Guardian.Sandbox.Transactions;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Rpc;

/// <summary>The chain's objects as JSON-RPC 0.10 gives them.</summary>
internal static class RpcJson
{
    private const string Accepted = "ACCEPTED_ON_L2";

    private static JsonNode GasPrice => Hex(Network.GasPrice);

    public static JsonNode Hex(Felt value) => value.ToString();

    public static JsonArray Hex(IEnumerable<Felt> values) => new([.. values.Select(Hex)]);

    public static JsonObject OpenHeader(ulong number, ulong timestamp)
    {
        var header = new JsonObject
        {
            ["block_number"] = number,
            ["timestamp"] = timestamp,
            ["sequencer_address"] = Hex(Network.Sequencer),
            ["starknet_version"] = Network.StarknetVersion,
            ["l1_da_mode"] = "BLOB",
        };
        foreach (var price in new[] { "l1_gas_price", "l2_gas_price", "l1_data_gas_price" })
            header[price] = new JsonObject { ["price_in_fri"] = GasPrice, ["price_in_wei"] = GasPrice };
        return header;
    }

    public static JsonObject Header(ClosedBlock block)
    {
        var header = OpenHeader(block.Number, block.Timestamp);
        header["status"] = Accepted;
        header["block_hash"] = Hex(block.Hash);
        header["parent_hash"] = Hex(block.ParentHash);
        header["transaction_count"] = block.Content is null ? 0 : 1;
        header["event_count"] = block.Content?.Outcome.Events.Count ?? 0;

        // The specification uses zero for a commitment that the node does not have.
        header["state_diff_length"] = 0;
        header["new_root"] = "0x0";
        foreach (var subject in new[] { "state_diff", "transaction", "event", "receipt" })
            header[subject + "_commitment"] = "0x0";
        return header;
    }

    public static JsonObject Body(IncludedTransaction included) =>
        included.Transaction.Body is DeclareTransaction declare
            ? (declare with { Class = null }).ToJson()
            : included.Transaction.Body.ToJson();

    public static JsonObject BodyWithHash(IncludedTransaction included) =>
        Body(included).With("transaction_hash", Hex(included.Transaction.Hash));

    public static JsonObject Status(Outcome outcome, string reasonName)
    {
        var status = new JsonObject
        {
            ["finality_status"] = Accepted,
            ["execution_status"] = outcome.RevertReason is null ? "SUCCEEDED" : "REVERTED",
        };
        return outcome.RevertReason is null ? status : status.With(reasonName, outcome.RevertReason);
    }

    public static JsonObject Receipt(IncludedTransaction included)
    {
        var (transaction, outcome) = included;
        var receipt = Status(outcome, "revert_reason");
        receipt["type"] = transaction.Body switch
        {
            InvokeTransaction => "INVOKE",
            DeclareTransaction => "DECLARE",
            _ => "DEPLOY_ACCOUNT",
        };
        receipt["transaction_hash"] = Hex(transaction.Hash);
        receipt["actual_fee"] = new JsonObject { ["amount"] = Hex(outcome.Fee.Low), ["unit"] = "FRI" };
        receipt["messages_sent"] = new JsonArray();
        receipt["events"] = new JsonArray([.. outcome.Events.Select(Event)]);
        receipt["execution_resources"] = new JsonObject
        {
            ["l1_gas"] = 0,
            ["l1_data_gas"] = outcome.Gas.L1Data,
            ["l2_gas"] = outcome.Gas.L2,
        };
        return transaction.Body is DeployAccountTransaction
            ? receipt.With("contract_address", Hex(transaction.Account))
            : receipt;
    }

    public static JsonObject Event(Event emitted) =>
        new()
        {
            ["from_address"] = Hex(emitted.From),
            ["keys"] = Hex(emitted.Keys),
            ["data"] = Hex(emitted.Data),
        };

    public static JsonObject Estimate(Gas gas) =>
        new()
        {
            ["l1_gas_consumed"] = "0x0",
            ["l1_gas_price"] = GasPrice,
            ["l2_gas_consumed"] = Hex(gas.L2),
            ["l2_gas_price"] = GasPrice,
            ["l1_data_gas_consumed"] = Hex(gas.L1Data),
            ["l1_data_gas_price"] = GasPrice,
            ["overall_fee"] = Hex(gas.Fee(tip: 0).Low),
            ["unit"] = "FRI",
        };

    public static JsonObject In(this JsonObject json, ClosedBlock block) =>
        json.With("block_hash", Hex(block.Hash)).With("block_number", block.Number);

    public static JsonObject With(this JsonObject json, string name, JsonNode? value)
    {
        json[name] = value;
        return json;
    }
}
