namespace Guardian.Grains.Relaying;

/// <summary>Puts accounts' calls on the chain, at this node's cost.</summary>
internal interface IRelay
{
    /// <summary>
    /// Returns once the call is in a block or has been refused. It throws when neither is known, and is then safe to
    /// repeat: the contract carries out an action only once.
    /// </summary>
    Task<RelayOutcome> RelayAsync(RelayJob job);
}

/// <param name="Call">Its target is the guarded account.</param>
/// <param name="Locks">Whether it stops a thief: a freeze, rotation, revocation or cancellation.</param>
internal sealed record RelayJob(Call Call, bool Locks);

/// <param name="Transaction">Null when nothing was sent.</param>
/// <param name="Refusal">Why it was not carried out; null when it was.</param>
internal sealed record RelayOutcome(Felt? Transaction, string? Refusal);
