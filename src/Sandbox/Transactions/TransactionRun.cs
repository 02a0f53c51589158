using Guardian.Sandbox.Classes;
using Guardian.Sandbox.Execution;
using Guardian.Sandbox.Rpc;
using Guardian.Sandbox.State;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Transactions;

/// <summary>
/// Takes one transaction through its checks, validation, execution and fee. A rejected transaction throws, and its
/// state is then to be dropped.
/// </summary>
internal sealed class TransactionRun
{
    public const string ExecutionStage = "Transaction execution";
    public const string ConstructorStage = "Contract constructor execution";

    private const long MaxValidationSteps = 1_000_000;

    private static readonly Felt Valid = Felt.FromShortString("VALID");

    private readonly HashedTransaction transaction;
    private readonly PendingState state;
    private readonly Catalogue catalogue;
    private readonly CallContext context;
    private readonly RunMode mode;
    private readonly FeeBalance balance;
    private readonly GasMeter meter;

    /// <summary>Runs validation, and a new account's constructor, which is under the same limits.</summary>
    private readonly Executor validator;

    public TransactionRun(
        HashedTransaction transaction,
        PendingState state,
        Catalogue catalogue,
        BlockContext block,
        RunMode mode
    )
    {
        (this.transaction, this.state, this.catalogue, this.mode) = (transaction, state, catalogue, mode);
        context = new(block, transaction) { IsEstimate = mode != RunMode.Include };
        balance = new(transaction.Account);
        meter = new(Body, balance.Key, Body is DeclareTransaction declare ? SizeOf(catalogue[declare.ClassHash]) : 0);
        validator = new(state, catalogue, context with { IsValidation = true }, StepLimit(MaxValidationSteps));
    }

    private Transaction Body => transaction.Body;

    private Address Account => transaction.Account;

    /// <exception cref="RpcError">No block may hold the transaction.</exception>
    /// <exception cref="ExecutionFailure">A new account's constructor failed, which is a rejection too.</exception>
    public Outcome Run()
    {
        UseNonce();
        if (mode == RunMode.Include)
            CheckBounds();

        var outcome = Body switch
        {
            InvokeTransaction invoke => Invoke(invoke),
            DeclareTransaction declare => Declare(declare),
            _ => DeployAccount((DeployAccountTransaction)Body),
        };
        var fee = outcome.Gas.Fee(Body.Tip);
        if (mode == RunMode.Include)
            Pay(fee);
        return outcome with { Fee = fee, Events = state.Events };
    }

    private static long SizeOf(ContractArtifact artifact) =>
        32L * (artifact.Sierra.Program.Count + artifact.Casm.Bytecode.Count) + artifact.Sierra.Abi.Length;

    private long StepLimit(long most) =>
        mode == RunMode.Include ? Math.Min(most, (long)(Body.Bounds.L2Gas.MaxAmount / Resources.L2GasPerStep)) : most;

    private void UseNonce()
    {
        var nonce = state[StateKey.Nonce(Account)];
        if (Body.Nonce != nonce)
        {
            throw RpcError.InvalidNonce(
                $"Invalid transaction nonce of contract at address {Frame.Padded(Account)}. "
                    + $"Account nonce: {nonce.ToBigInteger()}; got: {Body.Nonce.ToBigInteger()}."
            );
        }

        state[StateKey.Nonce(Account)] = nonce + Felt.One;
    }

    private void CheckBounds()
    {
        var (l1Gas, l2Gas, dataGas) = Body.Bounds;
        if (
            meter.Minimum.Excess(Body.Bounds) is not null
            || new[] { l1Gas, l2Gas, dataGas }.Any(bound => bound.MaxPricePerUnit < Network.GasPrice)
        )
        {
            throw RpcError.InsufficientResources();
        }

        if (balance.In(state) < Body.MaxFee)
            throw RpcError.InsufficientBalance();
    }

    private Outcome Invoke(InvokeTransaction invoke)
    {
        Validate("__validate__", invoke.Calldata);
        var validated = state.Save();
        var steps = StepLimit(Executor.MaxSteps) - validator.Resources.Steps - meter.Overhead.Steps;
        var executor = new Executor(state, catalogue, context, steps);
        try
        {
            var result = executor.Call(Address.Zero, Account, Keccak.Selector("__execute__"), invoke.Calldata);
            if (result.Panicked)
                return Revert(ExecutionFailure.Uncaught(result));
        }
        catch (ExecutionFailure failure)
        {
            return Revert(failure);
        }

        var gas = meter.Measure(state, validator.Resources + executor.Resources);
        if (Shortfall(gas) is not { } shortfall)
            return new(gas);
        state.RollBack(validated);
        return new(Chargeable(gas), shortfall);

        Outcome Revert(ExecutionFailure failure)
        {
            state.RollBack(validated);
            var wasted = meter.Measure(state, validator.Resources + new Resources(executor.Budget.Used));
            return new(Chargeable(wasted), failure.Describe(ExecutionStage)) { Failure = failure };
        }
    }

    private Outcome Declare(DeclareTransaction declare)
    {
        Validate("__validate_declare__", [declare.ClassHash]);
        if (!state[StateKey.Declared(declare.ClassHash)].IsZero)
            throw RpcError.ClassAlreadyDeclared();
        state[StateKey.Declared(declare.ClassHash)] = Felt.One;
        return RunDeclareOrDeploy();
    }

    private Outcome DeployAccount(DeployAccountTransaction deploy)
    {
        if (state[StateKey.Declared(deploy.ClassHash)].IsZero)
            throw RpcError.ClassHashNotFound();
        validator.Deploy(Address.Zero, Account, deploy.ClassHash, deploy.ConstructorCalldata);
        Validate("__validate_deploy__", [deploy.ClassHash, deploy.Salt, .. deploy.ConstructorCalldata]);
        return RunDeclareOrDeploy();
    }

    /// <summary>Only an invoke can revert. Any other transaction that cannot pay is rejected.</summary>
    private Outcome RunDeclareOrDeploy()
    {
        var gas = meter.Measure(state, validator.Resources);
        return Shortfall(gas) is null ? new(gas) : throw RpcError.InsufficientResources();
    }

    private void Validate(string entryPoint, IReadOnlyList<Felt> calldata)
    {
        if (mode == RunMode.EstimateWithoutValidation)
            return;

        CallResult result;
        try
        {
            result = validator.Call(Address.Zero, Account, Keccak.Selector(entryPoint), calldata);
        }
        catch (ExecutionFailure failure)
        {
            throw RpcError.ValidationFailed(failure.Describe("Transaction validation"));
        }

        if (result.Panicked)
            throw RpcError.ValidationFailed($"The `validate` entry point panicked with:\n{result.DescribePanic()}");
        if (result.Data is not [var answer] || answer != Valid)
        {
            throw RpcError.Other(
                $"The `validate` entry point should return `VALID`. Got Retdata([{string.Join(", ", result.Data)}])."
            );
        }
    }

    private Gas Chargeable(Gas gas) => mode == RunMode.Include ? gas.CappedAt(Body.Bounds) : gas;

    /// <summary>Why the account cannot pay for what it has done, if it cannot.</summary>
    private string? Shortfall(Gas gas)
    {
        if (mode != RunMode.Include)
            return null;
        var (fee, funds) = (gas.Fee(Body.Tip), balance.In(state));
        return gas.Excess(Body.Bounds)
            ?? (
                funds < fee
                    ? $"Insufficient fee token balance. Fee: {fee}, balance: low/high {funds.Low}/{funds.High}."
                    : null
            );
    }

    private void Pay(Amount fee)
    {
        var transfer = new Executor(state, catalogue, context, Executor.MaxSteps).Call(
            Account,
            Network.Strk,
            Keccak.Selector("transfer"),
            [Network.Sequencer, fee.Low, fee.High]
        );
        if (transfer.Panicked)
            throw RpcError.InsufficientBalance();
    }
}
