using Guardian.Protocol.Actions;

namespace Guardian.Protocol.Accounts;

/// <summary>A change that one party has proposed. One that sets the owner key is an escape.</summary>
/// <param name="Id">The hash of the ballot that proposed it.</param>
public sealed record Proposal(Party Party, Felt Id, DateTimeOffset ReadyAt, DateTimeOffset ExpiresAt, Change Change);
