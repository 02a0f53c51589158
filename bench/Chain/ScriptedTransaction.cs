using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Bench.Chain;

/// <summary>An invoke of one call, with the fields and so the size that a real Starknet node gives it.</summary>
/// <param name="Events">Without the fee's.</param>
internal sealed record ScriptedTransaction(Felt Hash, Address Sender, Call Call, IReadOnlyList<Event> Events)
{
    private const ulong Fee = 2_000_000_000_000_000;
    private const string Bound = """{"max_amount":"0x1537e0","max_price_per_unit":"0x10c388d00"}""";

    private static readonly Felt Transfer = Keccak.Selector("Transfer");

    public static Address Sequencer { get; } = Users.Address(-4);

    public bool Reverted { get; init; }

    public string Status =>
        $$"""
            "finality_status":"ACCEPTED_ON_L2","execution_status":"{{(Reverted ? "REVERTED" : "SUCCEEDED")}}"
            """;

    public static Event TransferEvent(Address from, Address to, ulong amount) =>
        new(Token.Strk.Address, [Transfer, from, to], [amount, 0u]);

    public static string List(IEnumerable<Felt> felts) => $"[{string.Join(',', felts.Select(felt => $"\"{felt}\""))}]";

    public string ToEntry() =>
        $$"""
            {"transaction":{"type":"INVOKE","version":"0x3","sender_address":"{{Sender}}","nonce":"0x1","tip":"0x0",
            "calldata":{{List(Call.Multicall(Call))}},"signature":{{List([Hash, -Hash])}},"paymaster_data":[],
            "resource_bounds":{"l1_gas":{{Bound}},"l2_gas":{{Bound}},"l1_data_gas":{{Bound}} },"account_deployment_data":[],
            "nonce_data_availability_mode":"L1","fee_data_availability_mode":"L1"},"receipt":{{ToReceipt()}} }
            """;

    public string ToReceipt() =>
        $$"""
            {"type":"INVOKE","transaction_hash":"{{Hash}}","actual_fee":{"amount":"{{(Felt)Fee}}","unit":"FRI"},{{Status}},
            "messages_sent":[],"execution_resources":{"l1_gas":0,"l2_gas":1707520,"l1_data_gas":256},
            "events":[{{string.Join(',', Events.Append(TransferEvent(Sender, Sequencer, Fee)).Select(Write))}}]}
            """;

    private static string Write(Event emitted) =>
        $$"""{"from_address":"{{emitted.From}}","keys":{{List(emitted.Keys)}},"data":{{List(emitted.Data)}} }""";
}
