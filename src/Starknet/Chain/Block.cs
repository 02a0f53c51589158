using Guardian.Starknet.Json;

namespace Guardian.Starknet.Chain;

/// <summary>A block with its transactions and their receipts, in order.</summary>
internal sealed record Block(BlockHeader Header, IReadOnlyList<BlockTransaction> Transactions)
{
    /// <summary>Reads what starknet_getBlockWithReceipts returns: the bare block, or the whole reply.</summary>
    /// <exception cref="FormatException">It is not such a block; the message names the field.</exception>
    public static Block Parse(ReadOnlySpan<byte> utf8) => Read(JsonField.Parse(utf8).Result());

    internal static Block Read(JsonField json) => new(BlockHeader.Read(json), json["transactions"].Items(ReadEntry));

    private static BlockTransaction ReadEntry(JsonField json)
    {
        var receipt = Receipt.Read(json["receipt"]);
        return new(ChainTransaction.Read(json["transaction"], receipt.TransactionHash), receipt);
    }
}

/// <summary>A transaction in a block, and what came of it.</summary>
internal sealed record BlockTransaction(ChainTransaction Transaction, Receipt Receipt);
