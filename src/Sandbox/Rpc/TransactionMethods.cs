using System.Text.Json.Nodes;
using Guardian.Sandbox.Blocks;
using Guardian.Sandbox.Execution;
using Guardian.Sandbox.State;
using Guardian.Sandbox.Transactions;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;
using static Guardian.Sandbox.Rpc.RpcJson;

namespace Guardian.Sandbox.Rpc;

/// <summary>The methods that take transactions, to estimate them or to put them on chain.</summary>
internal sealed class TransactionMethods(SandboxChain chain)
{
    private const int MaxCalldata = 5000;
    private const int MaxSignature = 4000;

    public Method[] All =>
        [
            new("starknet_estimateFee", ["request", "simulation_flags", "block_id"], Estimate),
            Add<InvokeTransaction>("Invoke", "invoke_transaction"),
            Add<DeclareTransaction>("Declare", "declare_transaction"),
            Add<DeployAccountTransaction>("DeployAccount", "deploy_account_transaction"),
        ];

    private Method Add<T>(string kind, string parameter)
        where T : Transaction =>
        new($"starknet_add{kind}Transaction", [parameter], request => Add(request.Get<T>(parameter)));

    private JsonObject Add(Transaction body)
    {
        if (body.IsQuery)
            throw RpcError.Other("only-query transactions are not supported");
        var transaction = Admit(body);
        if (chain.Holding(transaction.Hash) is not null)
            throw RpcError.DuplicateTransaction();

        try
        {
            chain.Include(transaction);
        }
        catch (ExecutionFailure failure)
        {
            throw RpcError.Other(failure.Describe(TransactionRun.ConstructorStage));
        }

        var reply = new JsonObject { ["transaction_hash"] = Hex(transaction.Hash) };
        return body switch
        {
            DeclareTransaction declare => reply.With("class_hash", Hex(declare.ClassHash)),
            DeployAccountTransaction => reply.With("contract_address", Hex(transaction.Account)),
            _ => reply,
        };
    }

    /// <summary>The checks that come before any code runs.</summary>
    private HashedTransaction Admit(Transaction? body)
    {
        var calldata = (body as InvokeTransaction)?.Calldata ?? (body as DeployAccountTransaction)?.ConstructorCalldata;
        Exception? refusal = body switch
        {
            null => RpcError.InvalidParams("A transaction must be an object."),
            { HasTwoBounds: true } => RpcError.InvalidParams("resource_bounds.l1_data_gas is missing."),
            { Signature.Count: > MaxSignature } => RpcError.InvalidParams(
                $"A signature holds at most {MaxSignature} felts."
            ),
            _ when calldata?.Count > MaxCalldata => RpcError.InvalidParams(
                $"Calldata holds at most {MaxCalldata} felts."
            ),
            InvokeTransaction { ProofFacts.Count: > 0 } => new UnsupportedException("transactions with proofs"),
            DeclareTransaction { Class: null } => RpcError.InvalidParams("contract_class is missing."),
            DeclareTransaction declare when chain.Catalogue[declare.ClassHash].Casm.Hash != declare.CompiledClassHash =>
                RpcError.CompiledClassHashMismatch(),
            _ => null,
        };
        return refusal is null ? new(body!) : throw refusal;
    }

    private JsonArray Estimate(Arguments request)
    {
        var mode = request.Get<string[]>("simulation_flags") switch
        {
            [] => RunMode.Estimate,
            ["SKIP_VALIDATE"] => RunMode.EstimateWithoutValidation,
            _ => throw RpcError.InvalidParams("The only simulation flag of an estimate is SKIP_VALIDATE."),
        };

        // Each transaction runs on what the one before it left.
        var state = chain.StateAt(request);
        var estimates = new JsonArray();
        foreach (var body in request.Get<Transaction?[]>("request"))
        {
            var layer = state.Fork();
            estimates.Add(RpcJson.Estimate(Measure(Admit(body), layer, mode, estimates.Count)));
            foreach (var (key, value) in layer.Changes.ToList())
                state[key] = value;
        }

        return estimates;
    }

    private Gas Measure(HashedTransaction transaction, PendingState state, RunMode mode, int index)
    {
        JsonNode trace;
        try
        {
            var outcome = chain.Run(transaction, state, mode);
            if (outcome.Failure is null)
                return outcome.Gas;
            trace = ErrorTrace.Of(outcome.Failure, TransactionRun.ExecutionStage);
        }
        catch (ExecutionFailure failure)
        {
            trace = ErrorTrace.Of(failure, TransactionRun.ConstructorStage);
        }
        catch (RpcError rejection)
        {
            trace = (RpcErrorCode)rejection.Code switch
            {
                RpcErrorCode.InvalidTransactionNonce => "Account transaction nonce is invalid.",
                RpcErrorCode.ValidationFailure => $"{rejection.Message}: {rejection.Details}",
                RpcErrorCode.ClassAlreadyDeclared when transaction.Body is DeclareTransaction declare =>
                    $"Class with hash {Frame.Padded(declare.ClassHash)} is already declared.",
                RpcErrorCode.ClassHashNotFound when transaction.Body is DeployAccountTransaction deploy =>
                    $"No class hash {deploy.ClassHash.ToBigInteger()} found",
                _ => rejection.Message,
            };
        }

        throw RpcError.ExecutionError(index, trace);
    }
}
