namespace Guardian.Contract.Tests.Promises;

/// <summary>
/// A move, and what came of it. It counts the parties itself, so that it cannot repeat a mistake of the product's.
/// </summary>
/// <param name="Error">Null when the move succeeded.</param>
internal sealed record Step(Snapshot Before, Move Move, string? Error, Snapshot After)
{
    public DateTimeOffset Time => Before.State.Now;

    public AccountAction? Done => Error is null ? Move.Action : null;

    public bool ByOwner => Signed(Before.State.Owner);

    public bool ByRecovery => Signed(Before.State.Recovery);

    public int Guardians => Before.State.Guardians.Keys.Count(Signed);

    public bool ByQuorum => Guardians >= Before.State.Guardians.Quorum;

    public bool ByTwoParties => new[] { ByOwner, ByRecovery, ByQuorum }.Count(signed => signed) >= 2;

    public bool By(Party party) =>
        party switch
        {
            Party.Owner => ByOwner && Before.State.Signer == Before.State.Owner,
            Party.Recovery => ByRecovery,
            _ => ByQuorum,
        };

    public void Require(bool kept, string promise) =>
        Assert.True(kept, $"{promise}. It broke at: {Move.Label} ({Error ?? "succeeded"}).");

    private bool Signed(PublicKey key) => Move.Signers.Any(signer => signer.PublicKey == key);
}
