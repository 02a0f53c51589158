namespace Guardian.Grains.Guardians;

/// <summary>Holds a node's key: in memory from a keystore, or in a device that never gives it out.</summary>
internal interface IVoteSigner
{
    PublicKey Key { get; }

    Task<Signature> SignAsync(Felt hash, CancellationToken cancellation = default);
}

internal sealed class KeySigner(PrivateKey key) : IVoteSigner
{
    public PublicKey Key => key.PublicKey;

    public Task<Signature> SignAsync(Felt hash, CancellationToken cancellation = default) =>
        Task.FromResult(key.Sign(hash));
}
