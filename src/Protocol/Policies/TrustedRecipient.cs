namespace Guardian.Protocol.Policies;

/// <summary>An address that plain transfers reach with no cap, such as the user's deposit at an exchange.</summary>
/// <param name="Address">Never a listed contract.</param>
/// <param name="Tokens">One or more guarded tokens. They are named, since an exchange credits only some.</param>
public sealed record TrustedRecipient(Address Address, IReadOnlyList<Address> Tokens);
