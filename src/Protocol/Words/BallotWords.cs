using System.Text.Json;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Words;

/// <summary>All that a signature on a ballot allows, for the person who is about to give it.</summary>
internal sealed record BallotWords(string Title, IReadOnlyList<string> Lines)
{
    public const string AllowanceRisk =
        "Revoke a thief's allowances before a freeze is lifted. That is possible only "
        + "while the account is frozen, and a spender can take whatever is left open.";

    public static BallotWords Of(Ballot ballot)
    {
        var words = Of(ballot.ChainId, ballot.Action);
        string[] confirms = ballot.Confirms is { } block
            ? [$"You confirm that what the account spent up to block {block} was your doing."]
            : [];
        var chain = Wording.Chain(ballot.ChainId);
        return words with
        {
            Lines =
            [
                .. words.Lines,
                .. confirms,
                $"Account {ballot.Account} on {chain}. Valid until {Wording.Of(ballot.Expiry)}.",
            ],
        };
    }

    public static BallotWords Of(Felt chainId, AccountAction action) =>
        action switch
        {
            Freeze => new(
                "Freeze the account",
                [
                    "Spending stops for one security period.",
                    "A pending proposal can still complete, and an open allowance can still be spent.",
                ]
            ),
            Unfreeze => new("Lift the freeze", ["Whoever holds the signing key can spend again.", AllowanceRisk]),
            Rotate => new("Lock the owner key out", ["The recovery key becomes the signer, and the account freezes."]),
            Grant grant => new(
                $"Allow {Token.Describe(chainId, grant.Token, grant.Amount)} more",
                [$"Whoever holds the signing key can move this much past the cap until {Wording.Of(grant.Until)}."]
            ),
            RunCalls run => new(
                $"Run {Wording.Count(run.Calls.Count, "call")} past every cap",
                [.. run.Calls.Select(call => Describe(chainId, call))]
            ),
            MakeChange make when Of(chainId, make.Change) is var change => new($"{change.Title} at once", change.Lines),
            Propose propose when Of(chainId, propose.Change) is var it => new(
                $"{it.Title} after the security period",
                [
                    .. it.Lines,
                    $"This is proposed by {Wording.Of(propose.Party)}, and can be cancelled until then."
                        + (propose.Party == Accounts.Party.Quorum ? " Meanwhile the account is frozen." : ""),
                ]
            ),
            CancelProposal cancel => new(
                $"Cancel what {Wording.Of(cancel.Party)} proposed",
                [$"Proposal {cancel.Id}."]
            ),
            RemoveCall remove => new(
                "Remove a call from the policy",
                [
                    $"The signing key can no longer call {ExtensionWords.Name(remove.Contract, remove.Selector)}. Listing it again is a change of policy.",
                ]
            ),
            SignMessage sign => new(
                "Sign a message as the account",
                [
                    "A signed message can give away funds past every cap.",
                    .. MessageLines(sign),
                    $"Message hash {sign.Hash}.",
                ]
            ),
            Confirm { Proposal.IsZero: true } => new("Confirm that it was you", []),
            Confirm confirm => new(
                "Confirm that you made a proposal",
                [$"Proposal {confirm.Proposal} goes ahead when it is due."]
            ),
            SetContact set => new(
                "Change where your warnings go",
                [$"Email: {set.Contact.Email ?? "none"}", $"Webhook: {set.Contact.Webhook ?? "none"}"]
            ),
            _ => throw new FormatException("A ballot needs an action."),
        };

    public static BallotWords Of(Felt chainId, Change change) =>
        change switch
        {
            NewOwnerKey owner => new(
                "Set a new owner key",
                [$"Whoever holds the key {owner.Key} will own the account.", $"This lifts any freeze. {AllowanceRisk}"]
            ),
            NewRecoveryKey { Key.IsZero: true } => new("Remove the recovery key", []),
            NewRecoveryKey recovery => new("Set a new recovery key", [$"The recovery key will be {recovery.Key}."]),
            NewGuardians { Guardians: var set } => new(
                "Replace the guardians",
                [
                    $"Any {set.Quorum} of these {set.Keys.Count} will be a quorum.",
                    .. set.Keys.Select(key => $"Guardian {Wording.Of(key)}"),
                ]
            ),
            NewPolicy policy => new(
                "Replace the policy",
                [.. PolicyWords.Describe(chainId, policy.Policy), .. ExtensionLines(policy)]
            ),
            NewCode code => new(
                "Replace the account's code",
                [$"The class {code.ClassHash} will control all that the account holds."]
            ),
            _ => throw new FormatException("The action needs a change."),
        };

    private static string[] ExtensionLines(NewPolicy change) =>
        !change.SetsExtension ? ["Any listed calls, trusted recipients, total and logins stay as they are."]
        : change.Policy.Calls is null
            ? ["It can call ANY contract. Any listed calls, trusted recipients or total not named here end."]
        : ["Any listed calls, trusted recipients or total not named here end."];

    private static string Describe(Felt chainId, Call call)
    {
        bool Is(params string[] names) => names.Any(name => Keccak.Selector(name) == call.Selector);

        // ERC-20 and ERC-721 share these selectors, so only a known token's number is surely an amount.
        string Asset(Amount value) =>
            Token.Find(chainId, call.To) is not null
                ? Token.Describe(chainId, call.To, value)
                : $"{value} units, or NFT number {value}, of {call.To}";

        if (call.Calldata is [.., var low, var high] && Amount.TryFromFelts(low, high, out var amount))
        {
            switch (call.Calldata)
            {
                case [var to, _, _] when Is("transfer"):
                    return $"Send {Asset(amount)} to {to}.";
                case [var spender, _, _] when Is("approve", "increase_allowance", "increaseAllowance"):
                    return amount.High != 0
                        ? $"Let {spender} take an UNLIMITED amount of {Token.Name(chainId, call.To)}, at any time."
                        : $"Let {spender} take {Asset(amount)}, at any time.";
                case [var from, var to, _, _] when Is("transfer_from", "transferFrom"):
                    return $"Send {Asset(amount)} from {from} to {to}.";
            }
        }

        return call.Calldata switch
        {
            [var from, var to, var idLow, var idHigh, var data]
                when Is("safe_transfer_from", "safeTransferFrom")
                    && data.IsZero
                    && Amount.TryFromFelts(idLow, idHigh, out var id) =>
                $"Send NFT number {id} of {call.To} from {from} to {to}.",
            [var spender, var allowed] when Is("set_approval_for_all", "setApprovalForAll") => allowed.IsZero
                ? $"Stop {spender} from taking NFTs of {call.To}."
                : $"Let {spender} take EVERY NFT of {call.To}, at any time.",
            _ => $"Call {call.To}, entry point {call.Selector}, with [{string.Join(", ", call.Calldata)}]. "
                + "Guardian cannot tell what this does.",
        };
    }

    /// <summary>
    /// The message's values, one a line. Members that its types do not declare are not signed, so not shown.
    /// </summary>
    private static List<string> MessageLines(SignMessage sign)
    {
        if (sign.TypedData is null)
            return ["The message itself was not given, so nobody can tell what it says."];

        using var document = JsonDocument.Parse(sign.TypedData);
        var (root, lines) = (document.RootElement, new List<string>());
        Add("Domain", "StarknetDomain", root.GetProperty("domain"));
        Add(
            root.GetProperty("primaryType").GetString()!,
            root.GetProperty("primaryType").GetString()!,
            root.GetProperty("message")
        );
        return lines;

        void Add(string path, string type, JsonElement value)
        {
            if (value.ValueKind == JsonValueKind.Array && type.EndsWith('*'))
            {
                foreach (var (index, item) in value.EnumerateArray().Index())
                    Add($"{path} {index + 1}", type[..^1], item);
            }
            else if (
                value.ValueKind == JsonValueKind.Object
                && root.GetProperty("types").TryGetProperty(type, out var members)
            )
            {
                foreach (var member in members.EnumerateArray())
                {
                    var name = member.GetProperty("name").GetString()!;
                    if (value.TryGetProperty(name, out var inner))
                        Add($"{path} / {name}", member.GetProperty("type").GetString()!, inner);
                }
            }
            else
            {
                // Both are the message's own text, so line breaks and direction marks must not survive.
                lines.Add($"{JsonEncodedText.Encode(path)}: {JsonSerializer.Serialize(value)}");
            }
        }
    }
}
