using System.Text;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Policies;

/// <summary>What a new policy file holds. All else has its safe default.</summary>
/// <param name="Caps">Each token as a file names it, and its cap as written, such as "10%".</param>
/// <param name="Presets">Such as "avnu" or "staking:0x…".</param>
internal sealed record PolicyDraft(
    Felt ChainId,
    IReadOnlyList<(string Token, string Cap)> Caps,
    IReadOnlyList<string> Presets
)
{
    private static readonly Felt[] Redeeming = [Keccak.Selector("redeem"), Keccak.Selector("withdraw")];

    public IReadOnlyList<DraftCall> Calls { get; init; } = [];

    public IReadOnlyList<PublicKey> AnswerKeys { get; init; } = [];

    /// <summary>For the reader, at the top of the file.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether a token that this is called on is a vault's shares.</summary>
    public static bool Redeems(Felt selector) => Redeeming.Contains(selector);

    /// <summary>A cap on a vault's shares and one on its asset add up, so the shares get none.</summary>
    public PolicyDraft WithoutCapsOnShares()
    {
        var vaults = (ToPolicy().Calls ?? [])
            .Where(call => Redeems(call.Selector))
            .Select(call => call.Contract)
            .ToHashSet();
        var isShare = Caps.ToLookup(cap => vaults.Contains(TokenInput.Parse(ChainId, cap.Token).Address));
        return this with
        {
            Caps = [.. isShare[false]],
            Notes =
            [
                .. Notes,
                .. isShare[true]
                    .Select(cap =>
                        $"{cap.Token} is a vault's shares, so it has no cap: the owner key can only redeem them."
                    ),
            ],
        };
    }

    /// <exception cref="FormatException">A cap or a preset is wrong.</exception>
    public Policy ToPolicy() => PolicyFile.Parse(Encoding.UTF8.GetBytes(ToText()), ChainId);

    public string ToText()
    {
        string[] lines =
        [
            $"// A policy for {Wording.Chain(ChainId)}. Read it back in words with: guardian policy check FILE"
                + (ChainId == ChainIds.Mainnet ? "" : $" --chain {Wording.Chain(ChainId)}"),
            .. Notes.Select(note => $"// {note}"),
            "{",
            "  // What the owner key alone can move in one window, and so the most that a thief gets in one.",
            "  \"caps\": {",
            .. Items(Caps.Select(cap => ((string?)null, $"{Quoted(cap.Token)}: {Quoted(cap.Cap)}"))),
            "  },",
            "  \"window\": \"24 hours\",",
            "",
            "  // The only calls that the owner key can make, besides moving the tokens above. Add a preset's name, or an entry",
            "  // such as { \"contract\": \"0x...\", \"entry_point\": \"redeem\", \"self_at\": [2] }, where felt 2 says who is paid.",
            "  \"calls\": [",
            .. Items([
                .. Presets.Select(name => ((string?)Preset.Parse(name).Preset.About, Quoted(name))),
                .. Calls.Where(call => call.Doubt is null).Select(call => ((string?)null, call.ToText())),
            ]),
            .. Calls
                .Where(call => call.Doubt is not null)
                .SelectMany(call => new[] { $"    // {call.Doubt}", $"    // {call.ToText()}" }),
            "  ],",
            "",
            "  // Addresses that transfers reach with no cap, such as your deposit at an exchange:",
            "  // { \"address\": \"0x...\", \"tokens\": [\"ETH\"] }",
            "  \"trusted\": [],",
            "",
            "  // Lets the owner key sign in to dapps. No contract accepts such a signature as a permit.",
            "  \"allow_logins\": true,",
            "",
            "  // How long a freeze lasts, and how long you have to cancel what one party proposes.",
            "  \"security_period\": \"3 days\",",
            "",
            "  // The most that the owner key can offer in fees in one window.",
            "  \"fee_budget\": \"50 STRK\",",
            "",
            "  // The keys with which you say \"it was me\". Keep them off the device that holds the owner key.",
            "  // { \"public_key\": \"0x...\" } is from 'guardian key new answer.json', and { \"hash\": \"0x...\" } is a passkey's.",
            "  \"answer_keys\": [",
            .. Items(AnswerKeys.Select(key => ((string?)null, $"{{ \"public_key\": \"{key}\" }}"))),
            "  ]",
            "}",
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string Quoted(string text) => $"\"{System.Text.Json.JsonEncodedText.Encode(text)}\"";

    private static IEnumerable<string> Items(IEnumerable<(string? Comment, string Json)> items)
    {
        var all = items.ToList();
        return all.SelectMany(
                (item, index) =>
                    new[]
                    {
                        item.Comment is null ? null : $"    // {item.Comment}",
                        $"    {item.Json}{(index < all.Count - 1 ? "," : "")}",
                    }
            )
            .OfType<string>();
    }
}

/// <summary>A call that an account has made, as an entry.</summary>
/// <param name="Name">Null when no ABI gives it.</param>
/// <param name="Doubt">Why it is written as a comment, for the user to judge; null when it is listed.</param>
internal sealed record DraftCall(ListedCall Call, string? Name, string? Doubt)
{
    public string ToText()
    {
        var members = CallEntries
            .Write(Call)
            .Select(member =>
                member.Key == "selector" && Name is not null
                    ? $"\"entry_point\": \"{Name}\""
                    : $"\"{member.Key}\": {member.Value!.ToJsonString()}"
            );
        return $"{{ {string.Join(", ", members)} }}";
    }
}
