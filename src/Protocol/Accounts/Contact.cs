namespace Guardian.Protocol.Accounts;

/// <summary>Where the user's messages go. At least one is given, each as printable ASCII.</summary>
/// <param name="Email">A bare address of at most 254 characters.</param>
/// <param name="Webhook">A URL of at most 2,000 characters.</param>
public sealed record Contact(string? Email = null, string? Webhook = null);
