using System.Diagnostics;
using System.Text;

namespace Guardian.Bench.Chain;

/// <summary>A closed block, written out beforehand so that serving it costs only a copy.</summary>
internal sealed class ScriptedBlock
{
    private byte[]? withReceipts;

    public ScriptedBlock(ulong number, DateTimeOffset time, IReadOnlyList<ScriptedTransaction> transactions)
    {
        (Number, Timestamp) = (number, (ulong)time.ToUnixTimeSeconds());
        WithHashes = Write(transactions.Select(transaction => $"\"{transaction.Hash}\""));
        withReceipts = Write(transactions.Select(transaction => transaction.ToEntry()));
        ClosedAt = Stopwatch.GetTimestamp();
    }

    public ulong Number { get; }

    public ulong Timestamp { get; }

    public Felt Hash => HashOf(Number);

    /// <summary>By <see cref="Stopwatch"/>.</summary>
    public long ClosedAt { get; }

    public byte[] WithHashes { get; }

    public byte[] WithReceipts => withReceipts ?? throw new BenchException($"Block {Number} was asked for again.");

    /// <summary>Frees the receipts, which would otherwise count as the node's memory.</summary>
    public void Forget() => withReceipts = null;

    /// <summary>The block that follows this one, while it is open. It shows no transactions.</summary>
    public string PreConfirmed() => $$"""{"block_number":{{Number + 1}},"timestamp":{{Timestamp}},"transactions":[]}""";

    private static Felt HashOf(ulong number) => Users.Address(-3).Value + number;

    private byte[] Write(IEnumerable<string> transactions) =>
        Encoding.UTF8.GetBytes(
            $$"""
            {"status":"ACCEPTED_ON_L2","block_hash":"{{Hash}}","parent_hash":"{{HashOf(Number - 1)}}",
            "block_number":{{Number}},"timestamp":{{Timestamp}},"sequencer_address":"{{ScriptedTransaction.Sequencer}}",
            "transactions":[{{string.Join(',', transactions)}}]}
            """
        );
}
