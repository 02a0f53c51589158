using System.Text.Json.Nodes;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Policies;

/// <summary>
/// The policy as a person writes it. Each quantity has a second key that names an exact unit, which is what the
/// normal form uses: a bare 80 is never left to mean either 80 % or 80 basis points.
/// </summary>
internal static class PolicyFile
{
    public const int MaxBytes = 64 << 10;

    private static readonly string[] Keys =
    [
        "caps",
        "calls",
        "trusted",
        "total",
        "allow_logins",
        "window",
        "security_period",
        "fee_budget",
        "allow_unlisted",
        "allow_permits",
        "answer_keys",
        "alert_share",
        "drain_share",
        "act_on_silence",
        "window_seconds",
        "security_period_seconds",
        "fee_budget_units",
        "alert_basis_points",
        "drain_basis_points",
    ];

    public static Policy Read(string path, Felt chainId) =>
        UserFile.Parse(path, utf8 => Parse(utf8, chainId), MaxBytes);

    /// <exception cref="FormatException">It is no valid policy; the message names the key.</exception>
    public static Policy Parse(ReadOnlySpan<byte> utf8, Felt chainId) => Read(UserJson.Parse(utf8), chainId);

    /// <summary>The normal form, which reads back as the same policy on any chain.</summary>
    public static JsonObject Write(Policy policy)
    {
        var json = new JsonObject
        {
            ["caps"] = new JsonArray([.. policy.Caps.Select(CapEntries.Write)]),
            ["window_seconds"] = (long)policy.Window.TotalSeconds,
            ["security_period_seconds"] = (long)policy.SecurityPeriod.TotalSeconds,
            ["fee_budget_units"] = policy.FeeBudget.ToString(),
            ["allow_unlisted"] = policy.AllowUnlisted,
            ["allow_permits"] = policy.AllowPermits,
            ["answer_keys"] = new JsonArray([
                .. policy.AnswerKeys.Select(key => new JsonObject { ["hash"] = $"{key}" }),
            ]),
            ["alert_basis_points"] = policy.AlertShare,
            ["drain_basis_points"] = policy.DrainShare,
            ["act_on_silence"] = policy.ActOnSilence,
        };
        if (policy.Calls is { } calls)
            json["calls"] = new JsonArray([.. calls.Select(CallEntries.Write)]);
        if (policy.Trusted is { Count: > 0 } trusted)
            json["trusted"] = new JsonArray([.. trusted.Select(TrustedEntries.Write)]);
        if (policy.Total is { } total)
            json["total"] = TotalEntry.Write(total);
        if (policy.AllowLogins)
            json["allow_logins"] = true;
        return json;
    }

    private static Policy Read(UserJson json, Felt chainId)
    {
        if (
            json.Entries()
                .FirstOrDefault(entry => Spelling.Fold(entry.Key) is "GUARDIANS" or "QUORUM" or "RECOVERYKEY") is
            { Key: { } party }
        )
        {
            throw json.Error($"'{party}' is no part of a policy. Use --guardian, --quorum and --recovery-key.");
        }

        var members = json.Members(Keys);
        var defaults = new Policy(
            members.TryGetValue("caps", out var caps)
                ? CapEntries.Read(caps, chainId)
                : throw json.Error("""The key 'caps' is missing. Start with: "caps": { "STRK": "10%" }.""")
        );
        var policy = defaults with
        {
            Window = Quantity("window", "window_seconds", "seconds", Window) ?? defaults.Window,
            SecurityPeriod = Quantity("security_period", "security_period_seconds", "seconds", SecurityPeriod)
                ?? defaults.SecurityPeriod,
            FeeBudget = Quantity("fee_budget", "fee_budget_units", "units", FeeBudget) ?? defaults.FeeBudget,
            AllowUnlisted = Flag("allow_unlisted") ?? defaults.AllowUnlisted,
            AllowPermits = Flag("allow_permits") ?? defaults.AllowPermits,
            AnswerKeys = members.TryGetValue("answer_keys", out var keys) ? AnswerKeyHashes(keys) : [],
            AlertShare = Threshold("alert_share", "alert_basis_points") ?? defaults.AlertShare,
            DrainShare = Threshold("drain_share", "drain_basis_points") ?? defaults.DrainShare,
            ActOnSilence = Flag("act_on_silence") ?? defaults.ActOnSilence,
            Calls = members.TryGetValue("calls", out var calls)
                ? CallEntries.Read(calls, chainId, defaults.Caps)
                : null,
            Trusted = members.TryGetValue("trusted", out var trusted) ? TrustedEntries.Read(trusted, chainId) : null,
            Total = members.TryGetValue("total", out var total) ? TotalEntry.Read(total, chainId) : null,
            AllowLogins = Flag("allow_logins") ?? defaults.AllowLogins,
        };
        return PolicyLimits.Fault(policy) is { } fault ? throw json.Error(fault) : policy;

        bool? Flag(string key) => members.GetValueOrDefault(key)?.Read(Quantities.Flag);

        T? Quantity<T>(string key, string exactKey, string unit, Func<string, T> parse)
            where T : struct => members.Either(key, parse, exactKey, text => parse($"{text} {unit}"));

        ushort? Threshold(string key, string exactKey) =>
            members.Either(key, ThresholdShare, exactKey, text => (ushort)Quantities.Whole(text, 1, Cap.Whole));
    }

    private static TimeSpan Window(string text) => Limited(text, Quantities.Duration, PolicyLimits.WindowFault);

    private static TimeSpan SecurityPeriod(string text) =>
        Limited(text, Quantities.Duration, PolicyLimits.SecurityPeriodFault);

    private static Amount FeeBudget(string text) => Limited(text, TokenInput.Strk, PolicyLimits.FeeBudgetFault);

    private static ushort ThresholdShare(string text) => Limited(text, Quantities.Share, PolicyLimits.ThresholdFault);

    // Checked as it is read, so that the error names the key and quotes what was written.
    private static T Limited<T>(string text, Func<string, T> parse, Func<T, string?> check)
    {
        var value = parse(text);
        return check(value) is { } fault ? throw new FormatException($"{Wording.Quote(text)} {fault}") : value;
    }

    private static List<Felt> AnswerKeyHashes(UserJson json)
    {
        var items = json.Items();
        if (PolicyLimits.AnswerKeyCountFault(items.Count) is { } fault)
            throw json.Error(fault);

        SortedSet<Felt> hashes = [];
        foreach (var item in items)
        {
            // A key and a hash look alike, and taking one for the other would leave the user unable to answer.
            var members = item.IsObject ? item.Members("public_key", "hash") : [];
            var hash = members.Either(
                "public_key",
                text => AnswerKeys.Hash(Identifiers.Key(text)),
                "hash",
                Identifiers.Hash
            )
                ?? throw item.Error(
                    """Write { "public_key": "0x..." } for a Stark key, or { "hash": "0x..." } for a passkey."""
                );
            if (!hashes.Add(hash))
                throw item.Error("This answer key is given twice.");
        }

        return [.. hashes];
    }
}
