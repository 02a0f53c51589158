using System.Collections.Concurrent;
using System.Diagnostics;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Transactions;

namespace Guardian.Bench.Chain;

/// <summary>A transaction that a node sent.</summary>
/// <param name="At">When it arrived, by <see cref="Stopwatch"/>.</param>
internal sealed record Submission(Call Call, long At, ulong Block, ScriptedTransaction Transaction)
{
    public bool Rotates => Call.Selector == Keccak.Selector("rotate");
}

/// <summary>
/// A chain that runs no Cairo, so that a benchmark times the node and not a virtual machine. Every address holds a
/// <see cref="ScriptedAccount"/>, and a block closes when the benchmark says.
/// </summary>
internal sealed class ScriptedChain(DateTimeOffset start)
{
    private static readonly ScriptedAccount Untouched = new();
    private static readonly Felt SpentEvent = Keccak.Selector("Spent"),
        TransferEntry = Keccak.Selector("transfer");
    private static readonly Address Recipient = Users.Address(-1);

    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<ulong, ScriptedBlock> blocks = new() { [0] = new(0, start, []) };
    private readonly ConcurrentDictionary<Address, ScriptedAccount> accounts = [];
    private readonly ConcurrentDictionary<Felt, Submission> submissions = [];
    private readonly Dictionary<Address, List<ulong>> blocksOfNonces = [];
    private List<ScriptedTransaction> open = [];
    private ulong head,
        transfers;

    public static Felt Id => ChainIds.Sepolia;

    public ulong Head => Volatile.Read(ref head);

    public IReadOnlyDictionary<Felt, Submission> Submissions => submissions;

    public ScriptedBlock? Block(ulong number) => number <= Head ? blocks[number] : null;

    public ScriptedAccount Account(Address address, ulong block) =>
        accounts.GetValueOrDefault(address, Untouched).At(block);

    /// <summary>Adds a transfer of STRK to the next block, and returns that block's number.</summary>
    public ulong Transfer(Address from, ulong amount)
    {
        lock (gate)
        {
            var state = Account(from, head + 1);
            Change(from, state with { Spent = state.Spent + amount });
            open.Add(
                new(
                    Users.Address(-2).Value + ++transfers,
                    from,
                    new(Token.Strk.Address, TransferEntry, [Recipient, amount, 0u]),
                    [
                        new(from, [SpentEvent, Token.Strk.Address], [amount]),
                        ScriptedTransaction.TransferEvent(from, Recipient, amount),
                    ]
                )
            );
            return head + 1;
        }
    }

    /// <param name="time">By default, now.</param>
    public ScriptedBlock Close(DateTimeOffset? time = null)
    {
        lock (gate)
        {
            var block = blocks[head + 1] = new(head + 1, time ?? DateTimeOffset.UtcNow, open);
            open = [];
            Volatile.Write(ref head, block.Number);
            return block;
        }
    }

    public ulong Nonce(Address payer, ulong block)
    {
        lock (gate)
            return (ulong)(blocksOfNonces.GetValueOrDefault(payer)?.Count(sent => sent <= block) ?? 0);
    }

    public bool WouldRun(InvokeTransaction invoke) => Run(CallIn(invoke)) is not null;

    /// <summary>Adds a payer's transaction to the next block. Null when its nonce is not the next.</summary>
    public Felt? Submit(InvokeTransaction invoke)
    {
        var (arrived, hash, call) = (Stopwatch.GetTimestamp(), invoke.Hash(Id), CallIn(invoke));
        lock (gate)
        {
            if (invoke.Nonce != Nonce(invoke.Account, head + 1))
                return null;
            blocksOfNonces.TryAdd(invoke.Account, []);
            blocksOfNonces[invoke.Account].Add(head + 1);

            var outcome = Run(call);
            if (outcome is var (after, _))
                Change(call.To, after);
            open.Add(new(hash, invoke.Account, call, outcome?.Events ?? []) { Reverted = outcome is null });
            submissions[hash] = new(call, arrived, head + 1, open[^1]);
            return hash;
        }
    }

    private static Call CallIn(InvokeTransaction invoke) =>
        new(new(invoke.Calldata[1]), invoke.Calldata[2], [.. invoke.Calldata.Skip(4)]);

    private (ScriptedAccount After, Event[] Events)? Run(Call call) =>
        Account(call.To, ulong.MaxValue).Run(call, blocks[Head].Timestamp);

    private void Change(Address address, ScriptedAccount after) =>
        accounts[address] = after with { Since = head + 1, Before = Account(address, head) };
}
