namespace Guardian.Sandbox.State;

internal enum StateKind
{
    Storage,
    Nonce,
    ClassHash,
    Declared,
}

/// <summary>Names one felt of the chain's state. Whatever was never written is zero.</summary>
internal readonly record struct StateKey(StateKind Kind, Felt Owner, Felt Slot)
{
    public static StateKey Storage(Address contract, Felt slot) => new(StateKind.Storage, contract, slot);

    public static StateKey Nonce(Address contract) => new(StateKind.Nonce, contract, default);

    public static StateKey ClassHash(Address contract) => new(StateKind.ClassHash, contract, default);

    /// <summary>Holds 1 once the class is declared.</summary>
    public static StateKey Declared(Felt classHash) => new(StateKind.Declared, classHash, default);
}
