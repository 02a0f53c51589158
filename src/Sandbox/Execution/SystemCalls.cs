using System.Collections.Frozen;
using Guardian.Sandbox.State;
using Guardian.Sandbox.Vm;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Execution;

/// <summary>
/// Answers one call's system calls. A request is (name, gas, arguments). The reply follows it in memory, as
/// (gas, 0, results) or, for an error that the contract may handle, (gas, 1, span).
/// </summary>
internal sealed class SystemCalls(Executor executor, Memory memory, Frame frame, Address caller)
{
    private const int MaxEvents = 1000;
    private const int MaxEventKeys = 50;
    private const int MaxEventData = 300;
    private const ulong BlockHashDelay = 10;

    private static readonly Felt Execute = Keccak.Selector("__execute__");

    // The costs are those of Starknet 0.14.4.
    private static readonly FrozenDictionary<Felt, Rule> Rules = new Rule[]
    {
        new("StorageRead", 2, new(240, 1), (system, at) => system.ReadStorage(at)),
        new("StorageWrite", 3, new(599, 1), (system, at) => system.WriteStorage(at)),
        new("CallContract", 4, new(901, 18), (system, at) => system.CallContract(at)),
        new("LibraryCall", 4, new(874, 18), (system, at) => system.CallLibrary(at)),
        new("Deploy", 5, new(1173, 21, Pedersen: 7), (system, at) => system.Deploy(at)),
        new("EmitEvent", 4, new(47, 1), (system, at) => system.Emit(at)),
        new("GetExecutionInfo", 0, new(111, 2), (system, _) => system.GetExecutionInfo()),
        new("ReplaceClass", 1, new(92, 1), (system, at) => system.ReplaceClass(at)),
        new("GetBlockHash", 1, new(106, 3), (system, at) => system.GetBlockHash(at)),
        new("Keccak", 2, new(100), (system, at) => system.HashKeccak(at)),
    }.ToFrozenDictionary(rule => Felt.FromShortString(rule.Name));

    private Pointer? executionInfo;

    public Frame Frame => frame;

    /// <summary>The inner calls that panicked, whether or not this one went on to do so.</summary>
    public List<CallResult> Panics { get; } = [];

    private PendingState State => executor.State;

    public static bool Implements(Felt name) => Rules.ContainsKey(name);

    public void Handle(Pointer request)
    {
        var name = memory[request].Number;
        if (!Rules.TryGetValue(name, out var rule))
            throw new UnsupportedException($"the system call {(name.TryToShortString(out var text) ? text : name)}");

        executor.Resources += rule.Cost;
        var reply = rule.Answer(this, request + 2);
        var at = request + 2 + rule.Arguments;
        (memory[at], memory[at + 1]) = (memory[request + 1], reply.Failed ? Felt.One : Felt.Zero);
        for (var i = 0; i < reply.Values.Length; i++)
            memory[at + 2 + i] = reply.Values[i];
    }

    private static Reply Ok(params Value[] results) => new(false, results);

    private Reply Error(params Felt[] reason) => new(true, Span(reason));

    private Value[] Span(IReadOnlyList<Felt> items)
    {
        var (start, end) = memory.AddSpan(items);
        return [start, end];
    }

    private Reply ReadStorage(Pointer at) => Ok(State[StorageKey(at)]);

    private Reply WriteStorage(Pointer at)
    {
        State[StorageKey(at)] = memory[at + 2].Number;
        return Ok();
    }

    private StateKey StorageKey(Pointer at) =>
        memory[at].Number.IsZero
            ? StateKey.Storage(frame.Contract, memory[at + 1].Number)
            : throw new VmException($"Invalid address domain: {memory[at]}.");

    private Reply CallContract(Pointer at)
    {
        var (contract, selector) = (new Address(memory[at].Number), memory[at + 1].Number);
        if (contract != frame.Contract)
            RefuseInValidation("call_contract");
        if (selector == Execute)
            return Error(Felt.FromShortString("Invalid argument"));
        return Relay(executor.Call(frame.Contract, contract, selector, memory.ReadSpan(at + 2)));
    }

    private Reply CallLibrary(Pointer at)
    {
        var library = new Frame(CallKind.Library, frame.Contract, memory[at].Number, memory[at + 1].Number);
        return Relay(executor.Enter(library, caller, memory.ReadSpan(at + 2)));
    }

    private Reply Relay(CallResult result)
    {
        if (!result.Panicked)
            return Ok(Span(result.Data));
        Panics.Add(result);
        return Error([.. result.Data, CallResult.EntryPointFailed]);
    }

    private Reply Deploy(Pointer at)
    {
        RefuseInValidation("deploy");
        var (classHash, salt, calldata) = (memory[at].Number, memory[at + 1].Number, memory.ReadSpan(at + 2));
        var deployer = memory[at + 4].Number.IsZero ? frame.Contract : Address.Zero;
        var address = ContractAddress.Compute(classHash, salt, calldata, deployer);
        executor.Resources += new Resources(8, Pedersen: 1) * calldata.Length;
        return Ok([address.Value, .. Span(executor.Deploy(frame.Contract, address, classHash, calldata))]);
    }

    private Reply Emit(Pointer at)
    {
        var (keys, data) = (memory.ReadSpan(at), memory.ReadSpan(at + 2));
        Limit(++executor.EventsEmitted, MaxEvents, "number of events", "number events");
        Limit(keys.Length, MaxEventKeys, "keys length", "keys length");
        Limit(data.Length, MaxEventData, "data length", "data length");
        State.Emit(new(frame.Contract, keys, data));
        return Ok();

        static void Limit(int count, int max, string title, string label)
        {
            if (count > max)
                throw new VmException($"Exceeded the maximum {title}, {label}: {count}, max {label}: {max}.");
        }
    }

    private Reply GetExecutionInfo() => Ok(executionInfo ??= executor.Context.Write(memory, frame, caller));

    private Reply ReplaceClass(Pointer at)
    {
        var classHash = memory[at].Number;
        if (State[StateKey.Declared(classHash)].IsZero)
            throw new VmException($"Class with hash {Frame.Padded(classHash)} is not declared.");
        State[StateKey.ClassHash(frame.Contract)] = classHash;
        return Ok();
    }

    private Reply GetBlockHash(Pointer at)
    {
        var (block, number) = (executor.Context.Block, memory[at].Number.ToUInt64());
        if (block.Number >= BlockHashDelay && number <= block.Number - BlockHashDelay)
            return Ok(block.HashOf(number));
        RefuseInValidation("get_block_hash on recent blocks");
        return Error(Felt.FromShortString("Block number out of range"));
    }

    private Reply HashKeccak(Pointer at)
    {
        var words = memory.ReadSpan(at);
        var (blocks, rest) = Math.DivRem(words.Length, KeccakSponge.WordsPerBlock);
        if (rest != 0)
            return Error(Felt.FromShortString("Invalid input length"));
        executor.Resources += new Resources(223, 45, Bitwise: 6, Keccak: 1) * blocks;
        var (low, high) = KeccakSponge.Hash(words.Select(word => word.ToUInt64()));
        return Ok((Felt)low, (Felt)high);
    }

    private void RefuseInValidation(string name)
    {
        if (executor.Context.IsValidation)
            throw new VmException($"Unauthorized syscall {name} in execution mode Validate.");
    }

    private readonly record struct Reply(bool Failed, Value[] Values);

    private sealed record Rule(string Name, int Arguments, Resources Cost, Func<SystemCalls, Pointer, Reply> Answer);
}
