using System.Text.Json.Nodes;
using Guardian.Sandbox.Blocks;
using Guardian.Sandbox.Execution;
using Guardian.Sandbox.State;
using Guardian.Sandbox.Transactions;
using static Guardian.Sandbox.Rpc.RpcJson;

namespace Guardian.Sandbox.Rpc;

/// <summary>The methods that read the state after some block.</summary>
internal sealed class StateMethods(SandboxChain chain)
{
    private const string Contract = "contract_address";

    public Method[] All =>
        [
            new("starknet_call", ["request", "block_id"], Call),
            new("starknet_getNonce", ["block_id", Contract], request => Hex(Read(request, StateKey.Nonce))),
            new("starknet_getStorageAt", [Contract, "key", "block_id", "response_flags"], GetStorage),
            new("starknet_getClassHashAt", ["block_id", Contract], request => Hex(Read(request, StateKey.ClassHash))),
            new("starknet_getClassAt", ["block_id", Contract], request =>
                Class(request, Read(request, StateKey.ClassHash))
            ),
            new("starknet_getClass", ["block_id", "class_hash"], request =>
                Class(request, request.Get<Felt>("class_hash"))
            ),
        ];

    private static Address Deployed(PendingState state, Address contract) =>
        state[StateKey.ClassHash(contract)].IsZero ? throw RpcError.ContractNotFound() : contract;

    private Felt Read(Arguments request, Func<Address, StateKey> key)
    {
        var state = chain.StateAt(request);
        return state[key(Deployed(state, request.Get<Address>(Contract)))];
    }

    private JsonNode GetStorage(Arguments request) =>
        request.Get<string[]>("response_flags", []) is [var flag, ..]
            ? throw new UnsupportedException($"the response flag {Excerpt.Quote(flag)}")
            : Hex(Read(request, contract => StateKey.Storage(contract, request.Get<Felt>("key"))));

    private JsonObject Class(Arguments request, Felt classHash) =>
        chain.StateAt(request)[StateKey.Declared(classHash)].IsZero
            ? throw RpcError.ClassHashNotFound()
            : chain.Catalogue[classHash].Sierra.ToJson();

    private JsonArray Call(Arguments request)
    {
        var (state, call) = (chain.StateAt(request), request.Object("request"));
        var contract = Deployed(state, call.Get<Address>(Contract));
        try
        {
            var result = chain.Call(
                state,
                new(contract, call.Get<Felt>("entry_point_selector"), call.Get<Felt[]>("calldata"))
            );
            if (!result.Panicked)
                return Hex(result.Data);
            throw result.Data is [var first, ..] && first == CallResult.EntryPointNotFound
                ? RpcError.EntryPointNotFound()
                : RpcError.ContractError(ErrorTrace.OfCall(result));
        }
        catch (ExecutionFailure failure)
        {
            throw RpcError.ContractError(ErrorTrace.Of(failure, TransactionRun.ExecutionStage));
        }
    }
}
