using Guardian.Sandbox.Execution;
using Guardian.Sandbox.State;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Transactions;

/// <summary>
/// Prices one transaction's computation, archived data and state changes, at Starknet 0.14.4's rates.
/// </summary>
/// <param name="codeBytes">The size of the class that it declares.</param>
internal sealed class GasMeter(Transaction transaction, StateKey feeSlot, long codeBytes)
{
    private const long L2GasPerArchivedFelt = 5120;
    private const long L2GasPerCodeByte = 1280;
    private const long L2GasPerNewSlot = 402_000;
    private const long DataGasPerFelt = 32;

    private readonly int calldata = transaction switch
    {
        InvokeTransaction invoke => invoke.Calldata.Count,
        DeployAccountTransaction deploy => deploy.ConstructorCalldata.Count,
        _ => 0,
    };

    /// <summary>What the Starknet OS spends around the transaction.</summary>
    public Resources Overhead =>
        transaction switch
        {
            InvokeTransaction => new Resources(4779, 110, 4, 11)
                + new Resources(11, Poseidon: 1) * ((calldata + 1) / 2),
            DeployAccountTransaction => new Resources(4989, 113, 10, 10)
                + new Resources(37, 0, 2, 1) * ((calldata + 1) / 2),
            _ => new Resources(3938, 92, 4, 15),
        };

    /// <summary>The least that any transaction of this kind costs: its nonce and its fee balance change.</summary>
    public Gas Minimum
    {
        get
        {
            var published = transaction is DeployAccountTransaction ? 5 : 4;
            return new(
                new Resources((Overhead + StateDiffResources(published)).Steps).L2Gas,
                (ulong)(published * DataGasPerFelt)
            );
        }
    }

    /// <summary>The price of all that <paramref name="state"/> holds, before the fee itself is taken.</summary>
    public Gas Measure(PendingState state, Resources computation)
    {
        var changed = state.Changes.Select(change => change.Key).ToList();
        var newSlots = changed.Count(key => key.Kind == StateKind.Storage && state.Original(key).IsZero);
        var published = PublishedFelts([.. changed, feeSlot]);
        var archived = calldata + transaction.Signature.Count + state.Events.Sum(e => 2 * e.Keys.Count + e.Data.Count);
        var storing = archived * L2GasPerArchivedFelt + codeBytes * L2GasPerCodeByte + newSlots * L2GasPerNewSlot;
        return new(
            (computation + Overhead + StateDiffResources(published)).L2Gas + (ulong)storing,
            (ulong)((published + newSlots) * DataGasPerFelt)
        );
    }

    /// <summary>
    /// Committing to the state's changes: a part of the blob for each felt, and one Poseidon hash of all.
    /// </summary>
    private static Resources StateDiffResources(int felts) =>
        new Resources(113, 17) * felts
        + new Resources(21 + felts / 10 * 55 + felts % 10 / 2 * 18 + felts % 2 * 3, Poseidon: felts / 2 + 1);

    private static int PublishedFelts(HashSet<StateKey> changed)
    {
        // Every block changes the fee token, so no one transaction pays for its address in the state diff.
        var contracts = changed
            .Where(key => key.Kind != StateKind.Declared && key.Owner != Network.Strk)
            .DistinctBy(key => key.Owner)
            .Count();
        return 2 * contracts
            + changed.Sum(key =>
                key.Kind switch
                {
                    StateKind.Nonce => 0,
                    StateKind.ClassHash => 1,
                    _ => 2,
                }
            );
    }
}
