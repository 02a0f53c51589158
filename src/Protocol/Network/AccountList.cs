namespace Guardian.Protocol.Network;

/// <summary>One page of a backend's accounts, in ascending order.</summary>
/// <param name="Next">What to ask for the next page after; null on the last.</param>
public sealed record AccountList(IReadOnlyList<Address> Accounts, Address? Next);
