namespace Guardian.Protocol.Network;

/// <summary>
/// A call or a check failed. Nothing was changed, unless the error is <see cref="GuardianError.Unavailable"/>.
/// </summary>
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
    /// <summary>The account is not enrolled through this backend.</summary>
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

    /// <summary>The API key is missing, wrong or revoked.</summary>
    Unauthorized = 10,

    /// <summary>An argument is malformed or out of range.</summary>
    BadRequest = 11,

    TooLarge = 12,

    /// <summary>The backend has passed its rate. Try again in a second.</summary>
    TooManyRequests = 13,

    /// <summary>The cluster is out of reach or in trouble. The call may have taken effect; try it again.</summary>
    Unavailable = 14,

    /// <summary>Another backend has the account, and the request has no newer contact that the user signed.</summary>
    AccountTaken = 15,

    /// <summary>Something is under way that must end first.</summary>
    AccountBusy = 16,

    NoSuchMotion = 17,

    /// <summary>The feed does not hold the events after that id. Read each status, and follow from 0.</summary>
    FeedExpired = 18,
}
