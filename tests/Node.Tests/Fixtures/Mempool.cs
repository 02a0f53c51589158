using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Transactions;

namespace Guardian.Node.Tests.Fixtures;

public enum Admission
{
    /// <summary>Transactions go straight to the chain.</summary>
    Pass,

    /// <summary>One is kept, until another outbids it by a tenth.</summary>
    Hold,

    /// <summary>Each is acknowledged and forgotten.</summary>
    Lose,
}

/// <summary>Neither test chain has a mempool, so a proxy plays one, for a single nonce.</summary>
internal sealed class Mempool(TestChain chain)
{
    private readonly Lock gate = new();
    private Admission admission;
    private Transaction? held;
    private Felt? mined;

    /// <summary>Every transaction that was sent, repeats too.</summary>
    public ImmutableList<Transaction> Offered { get; private set; } = [];

    /// <summary>Those that were held, in order.</summary>
    public ImmutableList<Transaction> Admitted { get; private set; } = [];

    /// <summary>When set, every estimate fails as a contract's panic with these words would.</summary>
    public string? Panic { get; set; }

    public static Felt HashOf(Transaction transaction) => transaction.Hash(ChainIds.Sepolia);

    /// <summary>Drops what is held, and forgets all that came before.</summary>
    public void Reset(Admission next)
    {
        lock (gate)
            (admission, held, mined, Offered, Admitted) = (next, null, null, [], []);
    }

    /// <summary>Puts a transaction in a block, and lets all later ones pass.</summary>
    public async Task MineAsync(Transaction transaction)
    {
        // The next nonce may be offered before the chain has replied.
        lock (gate)
            mined = transaction.Nonce;
        await chain.Client.AddTransactionAsync(transaction);
        lock (gate)
            (admission, held) = (Admission.Pass, null);
    }

    /// <summary>The result or error member of a reply; null for a request that is the chain's to answer.</summary>
    public string? Answer(string method, JsonNode? parameters)
    {
        lock (gate)
        {
            return method switch
            {
                "starknet_addInvokeTransaction" => Add(
                    Transaction.FromJson(JsonSerializer.SerializeToElement(parameters!["invoke_transaction"]))
                ),
                "starknet_getTransactionStatus"
                    when held is not null && HashOf(held) == Felt.Parse((string)parameters!["transaction_hash"]!) =>
                    """ "result": {"finality_status": "RECEIVED"} """,
                "starknet_estimateFee" when Panic is { } words => $$$"""
                    "error": {"code": 41, "message": "Transaction execution error",
                        "data": {"transaction_index": 0, "execution_error": "{{{words}}}"}}
                    """,
                _ => null,
            };
        }
    }

    private static bool Outbids(Transaction next, Transaction held) =>
        (UInt128)next.Tip * 10 > (UInt128)held.Tip * 11
        && next.Bounds.L2Gas.MaxPricePerUnit * 10 > held.Bounds.L2Gas.MaxPricePerUnit * 11;

    private string? Add(Transaction transaction)
    {
        Offered = Offered.Add(transaction);
        if (admission == Admission.Pass || (mined is { } nonce && transaction.Nonce > nonce))
            return null;
        if (held is not null && HashOf(held) == HashOf(transaction))
            return """ "error": {"code": 59, "message": "It is in the mempool already"} """;
        if (held is not null && !Outbids(transaction, held))
            return """ "error": {"code": 64, "message": "The replacement is underpriced"} """;

        if (admission == Admission.Hold)
            (held, Admitted) = (transaction, Admitted.Add(transaction));
        return $$""" "result": {"transaction_hash": "{{HashOf(transaction)}}"} """;
    }
}
