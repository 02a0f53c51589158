using Guardian.Sandbox.Vm;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Execution;

/// <summary>The block that is being built, and a way to the hashes of those before it.</summary>
internal sealed record BlockContext(ulong Number, ulong Timestamp, Func<ulong, Felt> HashOf);

/// <summary>A transaction with its hash and account, which are slow to work out.</summary>
internal sealed class HashedTransaction(Transaction body)
{
    public Transaction Body => body;

    public Felt Hash { get; } = body.Hash(Network.ChainId);

    public Address Account { get; } = body.Account;
}

/// <summary>What a contract can learn of its surroundings. A plain call has no transaction.</summary>
internal sealed record CallContext(BlockContext Block, HashedTransaction? Transaction = null, bool IsValidation = false)
{
    /// <summary>In an estimate, devnet shows contracts the query version whichever version was signed.</summary>
    public bool IsEstimate { get; init; }

    /// <summary>Lays out Cairo's ExecutionInfo, version 2.</summary>
    public Pointer Write(Memory memory, Frame frame, Address caller) =>
        memory.AddSegment([
            WriteBlock(memory),
            WriteTransaction(memory),
            caller.Value,
            frame.Contract.Value,
            frame.Selector!.Value,
        ]);

    private static Felt[] Describe(string resource, ResourceBound bound) =>
        [Felt.FromShortString(resource), bound.MaxAmount, bound.MaxPricePerUnit];

    // Validation sees a coarse block, so that a transaction which passed it in the mempool still passes later.
    private Pointer WriteBlock(Memory memory) =>
        memory
            .AddSpan(
                IsValidation
                    ? [Block.Number / 100 * 100, Block.Timestamp / 3600 * 3600, Felt.Zero]
                    : [Block.Number, Block.Timestamp, Network.Sequencer]
            )
            .Start;

    private Pointer WriteTransaction(Memory memory)
    {
        var body = Transaction?.Body;
        Felt[] bounds = body?.Bounds is var (l1Gas, l2Gas, dataGas)
            ? [.. Describe("L1_GAS", l1Gas), .. Describe("L2_GAS", l2Gas), .. Describe("L1_DATA", dataGas)]
            : [];
        var deploymentData = (body as InvokeTransaction)?.AccountDeploymentData
            ?? (body as DeclareTransaction)?.AccountDeploymentData;
        return memory.AddSegment([
            IsEstimate ? Starknet.Transactions.Transaction.QueryVersion : body?.Version ?? Felt.Zero,
            Transaction?.Account.Value ?? Felt.Zero,
            Felt.Zero, // max_fee, which version 3 does not have.
            .. Span(body?.Signature),
            Transaction?.Hash ?? Felt.Zero,
            Network.ChainId,
            body?.Nonce ?? Felt.Zero,
            .. Span(bounds),
            (Felt)(body?.Tip ?? 0),
            .. Span(body?.PaymasterData),
            (Felt)(uint)(body?.NonceMode ?? DataAvailability.L1),
            (Felt)(uint)(body?.FeeMode ?? DataAvailability.L1),
            .. Span(deploymentData),
        ]);

        Value[] Span(IReadOnlyList<Felt>? items)
        {
            var (start, end) = memory.AddSpan(items ?? []);
            return [start, end];
        }
    }
}
