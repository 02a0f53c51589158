using Guardian.Sandbox.State;
using Guardian.Starknet.Hashing;

namespace Guardian.Sandbox.Transactions;

/// <summary>An account's STRK balance, read straight from the token's storage as a sequencer reads it.</summary>
internal sealed class FeeBalance(Address account)
{
    private static readonly Felt Balances = Keccak.Selector("ERC20_balances");

    // Storage addresses wrap at 2^251 - 256.
    private static readonly Felt AddressLimit = Felt.FromLimbs(0, 0, 0, 1UL << 59) - 256;

    /// <summary>Where the low half is. The high half follows it.</summary>
    public StateKey Key { get; } = StateKey.Storage(Network.Strk, Wrap(Pedersen.Hash(Balances, account)));

    public Amount In(PendingState state) =>
        Amount.FromFelts(state[Key], state[Key with { Slot = Key.Slot + Felt.One }]);

    private static Felt Wrap(Felt hash) => hash < AddressLimit ? hash : hash - AddressLimit;
}
