namespace Guardian.Protocol.Network;

/// <summary>A cluster refused a request, and changed nothing.</summary>
[GenerateSerializer]
[Alias("refusal")]
public sealed class GuardianException(GuardianError error, string message) : Exception(message)
{
    [Id(0)]
    public GuardianError Error { get; } = error;
}

[GenerateSerializer]
[Alias("refusal-code")]
public enum GuardianError
{
    NotEnrolled = 1,

    /// <summary>Nothing is deployed at the address, or something else is.</summary>
    NotAGuardianAccount = 2,

    /// <summary>The ballot is malformed, expired, or for another chain, account or epoch.</summary>
    BadBallot = 3,

    /// <summary>An answer or a vote is not a signature on the ballot by one of the account's keys.</summary>
    BadSignature = 4,

    NoSuchIncident = 5,

    TooManyMotions = 6,

    /// <summary>The cluster could not read the chain. Try again.</summary>
    ChainUnavailable = 7,

    /// <summary>The call is for a guarded account and this one is watch-only, or the other way round.</summary>
    WrongKindOfAccount = 8,

    BadPolicy = 9,
}
