using System.Text.Json.Nodes;
using Guardian.Cli.Input;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Policies;

/// <summary>
/// The policy as a person writes it. Each quantity has a second key that names an exact unit, which is what the
/// normal form uses: a bare 80 is never left to mean either 80 % or 80 basis points.
/// </summary>
internal static class PolicyFile
{
    public const int MaxBytes = 64 << 10;

    private const int MaxAnswerKeys = 32;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1),
        Longest = TimeSpan.FromDays(30);
    private static readonly Amount MaxFeeBudget = Policy.FeeUnit * 1_000_000_000_000UL;

    private static readonly string[] Keys =
    [
        "caps",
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
        UserFile.Parse(path, utf8 => Read(WrittenJson.Parse(utf8), chainId), MaxBytes);

    /// <summary>The normal form, which reads back as the same policy on any chain.</summary>
    public static JsonObject Write(Policy policy) =>
        new()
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

    private static Policy Read(WrittenJson json, Felt chainId)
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
        return defaults with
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
        };

        bool? Flag(string key) => members.GetValueOrDefault(key)?.Read(Quantities.Flag);

        T? Quantity<T>(string key, string exactKey, string unit, Func<string, T> parse)
            where T : struct => members.Either(key, parse, exactKey, text => parse($"{text} {unit}"));

        ushort? Threshold(string key, string exactKey) =>
            members.Either(key, PositiveShare, exactKey, text => (ushort)Quantities.Whole(text, 1, Cap.Whole));
    }

    private static TimeSpan Window(string text) =>
        Quantities.Duration(text, 4 * Hour, Longest) is var window && window.Ticks % (4 * Hour).Ticks == 0
            ? window
            : throw new FormatException($"{Wording.Quote(text)} is not a multiple of 4 hours.");

    private static TimeSpan SecurityPeriod(string text) => Quantities.Duration(text, Hour, Longest);

    private static Amount FeeBudget(string text) =>
        WrittenToken.Strk(text) switch
        {
            var budget when budget > MaxFeeBudget => throw new FormatException(
                $"{Wording.Quote(text)} is more than a million STRK."
            ),
            var budget when budget / Policy.FeeUnit * Policy.FeeUnit != budget => throw new FormatException(
                $"{Wording.Quote(text)} has too many decimals: a fee budget has 6."
            ),
            var budget => budget,
        };

    private static ushort PositiveShare(string text) =>
        Quantities.Share(text) is > 0 and var share
            ? share
            : throw new FormatException("The share must be at least 0.01%.");

    private static List<Felt> AnswerKeyHashes(WrittenJson json)
    {
        var items = json.Items();
        if (items.Count > MaxAnswerKeys)
            throw json.Error($"A policy holds at most {MaxAnswerKeys} answer keys, and this has {items.Count}.");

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
