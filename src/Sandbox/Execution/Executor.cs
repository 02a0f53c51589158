using Guardian.Sandbox.Classes;
using Guardian.Sandbox.State;
using Guardian.Sandbox.Vm;
using Guardian.Starknet.Classes;

namespace Guardian.Sandbox.Execution;

/// <summary>Runs one stage of a transaction (validation, execution or the fee), and all the calls within it.</summary>
internal sealed class Executor(PendingState state, Catalogue catalogue, CallContext context, long stepLimit)
{
    public const long MaxSteps = 10_000_000;

    private const int MaxDepth = 50;

    // Classes before Sierra 1.7 are metered in steps. Starknet gives each of their calls this much gas, so that the
    // step limit comes first.
    private const ulong InitialGas = 10_000_000_000;

    private int depth;

    public PendingState State => state;

    public CallContext Context => context;

    public StepBudget Budget { get; } = new(stepLimit);

    public Resources Resources { get; set; }

    /// <summary>Counts those that were rolled back too, as Starknet's limit does.</summary>
    public int EventsEmitted { get; set; }

    public CallResult Call(Address caller, Address contract, Felt selector, IReadOnlyList<Felt> calldata)
    {
        var frame = new Frame(CallKind.Contract, contract, state[StateKey.ClassHash(contract)], selector);
        return frame.ClassHash.IsZero
            ? throw Refusal(frame, $"Requested contract address {Frame.Padded(contract)} is not deployed.")
            : Enter(frame, caller, calldata);
    }

    /// <summary>
    /// Runs the frame's class on the frame's storage. A panic takes back the call's writes and events.
    /// </summary>
    public CallResult Enter(Frame frame, Address caller, IReadOnlyList<Felt> calldata)
    {
        if (depth == MaxDepth)
            throw Refusal(frame, "Execution failed due to recursion depth exceeded.");
        var code = CodeOf(frame);
        var entryPoint = frame.Kind == CallKind.Constructor ? code.Constructor : code.External(frame.Selector!.Value);
        if (entryPoint is null)
            return new(frame, [CallResult.EntryPointNotFound], Panicked: true, []);

        var savepoint = state.Save();
        var machine = new Machine(code.Bytecode);
        depth++;
        try
        {
            var result = Run(machine, entryPoint, new SystemCalls(this, machine.Memory, frame, caller), calldata);
            if (result.Panicked)
                state.RollBack(savepoint);
            return result;
        }
        catch (VmException error)
        {
            throw new ExecutionFailure(error.Message).In(frame, machine);
        }
        catch (ExecutionFailure failure)
        {
            failure.In(frame, machine);
            throw;
        }
        finally
        {
            depth--;
        }
    }

    /// <summary>Puts the class at the address, and returns what its constructor returns.</summary>
    public Felt[] Deploy(Address deployer, Address address, Felt classHash, IReadOnlyList<Felt> calldata)
    {
        var frame = new Frame(CallKind.Constructor, address, classHash, null);
        if (!state[StateKey.ClassHash(address)].IsZero)
            throw Refusal(frame, $"Deployment failed: contract already deployed at address {Frame.Padded(address)}");
        var constructor = CodeOf(frame).Constructor;
        if (constructor is null && calldata.Count > 0)
        {
            throw Refusal(
                frame,
                "Invalid input: constructor_calldata; Cannot pass calldata to a contract with no constructor."
            );
        }

        state[StateKey.ClassHash(address)] = classHash;
        if (constructor is null)
            return [];
        var result = Enter(frame with { Selector = constructor.Selector }, deployer, calldata);
        return result.Panicked ? throw ExecutionFailure.Uncaught(result) : result.Data;
    }

    private static ExecutionFailure Refusal(Frame frame, string cause) => new ExecutionFailure(cause + "\n").In(frame);

    private static (Builtin Kind, Pointer Start) AddBuiltin(Memory memory, string name)
    {
        var builtin = Builtin.Find(name) ?? throw new UnsupportedException($"the builtin {name}");
        return builtin == Builtin.SegmentArena
            ? (builtin, memory.AddSegment([memory.AddSegment(), Felt.Zero, Felt.Zero]) + 3)
            : (builtin, memory.AddSegment(builtin));
    }

    private ClassCode CodeOf(Frame frame) =>
        state[StateKey.Declared(frame.ClassHash)].IsZero
            ? throw Refusal(frame, $"Class with hash {Frame.Padded(frame.ClassHash)} is not declared.")
            : catalogue[frame.ClassHash].Code;

    private CallResult Run(Machine machine, CasmEntryPoint entryPoint, SystemCalls system, IReadOnlyList<Felt> calldata)
    {
        var memory = machine.Memory;
        var builtins = entryPoint.Builtins.Select(name => AddBuiltin(memory, name)).ToList();
        var (start, end) = memory.AddSpan(calldata);
        machine.SystemCall = system.Handle;
        machine.Run(
            entryPoint.Offset,
            [.. builtins.Select(builtin => builtin.Start), (Felt)InitialGas, memory.AddSegment(), start, end],
            Budget
        );

        Resources += new Resources(machine.Steps + machine.Holes);
        foreach (var (kind, segment) in builtins)
            Resources += Resources.Of(kind, memory.Length(segment));
        return new(system.Frame, memory.ReadSpan(machine.Ap - 2), !memory[machine.Ap - 3].Number.IsZero, system.Panics);
    }
}
