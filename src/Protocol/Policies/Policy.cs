using System.Text.Json.Serialization;
using Guardian.Protocol.Network;

namespace Guardian.Protocol.Policies;

/// <summary>The user's rules, as the account contract keeps them.</summary>
/// <param name="Caps">One for each guarded token; at most 16.</param>
public sealed record Policy(IReadOnlyList<Cap> Caps)
{
    /// <summary>A fee budget is a whole number of these: a millionth of a STRK, in fri.</summary>
    public static Amount FeeUnit { get; } = 1_000_000_000_000UL;

    /// <summary>A multiple of four hours, up to 30 days.</summary>
    [JsonPropertyName("window_seconds"), JsonConverter(typeof(SecondsConverter))]
    public TimeSpan Window { get; init; } = TimeSpan.FromHours(24);

    /// <summary>From one hour to 30 days.</summary>
    [JsonPropertyName("security_period_seconds"), JsonConverter(typeof(SecondsConverter))]
    public TimeSpan SecurityPeriod { get; init; } = TimeSpan.FromDays(3);

    /// <summary>
    /// The sum of maximum fees that the signer may offer in a window, in fri; at most a million STRK.
    /// </summary>
    public Amount FeeBudget { get; init; } = 10_000_000_000_000_000_000UL;

    /// <summary>Whether the signer alone may transfer and approve NFTs and tokens that have no cap.</summary>
    public bool AllowUnlisted { get; init; }

    /// <summary>Whether the signer alone may sign messages. A permit signed so is outside every cap.</summary>
    public bool AllowPermits { get; init; }

    /// <summary>
    /// The hashes of the user's answer keys; at most 32. A Stark key's is the Poseidon hash of the list ['stark', key].
    /// </summary>
    public IReadOnlyList<Felt> AnswerKeys { get; init; } = [];

    /// <summary>The part of a cap or of the fee budget, in basis points, at which the user is asked.</summary>
    public ushort AlertShare { get; init; } = 8000;

    /// <summary>The part of a balance, in basis points, that may leave in a week before the user is asked.</summary>
    public ushort DrainShare { get; init; } = 5000;

    /// <summary>Whether guardians freeze the account and cancel proposals when the user does not answer.</summary>
    public bool ActOnSilence { get; init; } = true;

    /// <summary>
    /// When not null, even if empty, the only calls that the signer may make to other contracts; at most 128. An
    /// allowance then ends with its transaction. With null, the signer can have a protocol pay a position to anyone.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ListedCall>? Calls { get; init; }

    /// <summary>Whom plain transfers reach with no cap; at most 16. Null for nobody.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<TrustedRecipient>? Trusted { get; init; }

    /// <summary>One cap over all guarded tokens; null for none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TotalCap? Total { get; init; }

    /// <summary>Whether the signer alone may sign a message that is checked off chain, and never by a contract.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool AllowLogins { get; init; }

    /// <summary>
    /// Whether it has an extension: listed calls, trusted recipients, a total or logins. Only the second account class
    /// holds one.
    /// </summary>
    [JsonIgnore]
    public bool IsExtended => Calls is not null || Trusted is { Count: > 0 } || Total is not null || AllowLogins;

    public Cap? CapOf(Address token) => Caps.FirstOrDefault(cap => cap.Token == token);

    /// <summary>Checks that the account contract would take this policy.</summary>
    /// <exception cref="GuardianException">
    /// <see cref="GuardianError.BadPolicy"/>, with a message that names the value and its limit.
    /// </exception>
    public void Validate() => ThrowOn(PolicyLimits.Fault(this));

    /// <summary>
    /// Checks a watch-only account's policy, and returns it without the settings that need a contract.
    /// </summary>
    /// <exception cref="GuardianException"><see cref="GuardianError.BadPolicy"/>.</exception>
    internal Policy ValidateForWatching()
    {
        ThrowOn(PolicyLimits.WatchOnlyFault(this));
        return WithExtensionOf(new([])) with { ActOnSilence = false, AnswerKeys = [] };
    }

    internal Policy WithExtensionOf(Policy other) =>
        this with
        {
            Calls = other.Calls,
            Trusted = other.Trusted,
            Total = other.Total,
            AllowLogins = other.AllowLogins,
        };

    /// <summary>Whether a plain transfer of the token to this recipient passes no cap.</summary>
    internal bool Trusts(Address token, Address recipient) =>
        Trusted?.Any(trusted => trusted.Address == recipient && trusted.Tokens.Contains(token)) == true;

    private static void ThrowOn(string? fault)
    {
        if (fault is not null)
            throw new GuardianException(GuardianError.BadPolicy, fault);
    }
}
