using System.Text.Json.Nodes;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Policies;

namespace Guardian.Protocol.Votes;

/// <summary>Ballots as SNIP-12 typed data. The contract's hashing.cairo holds the same types.</summary>
internal sealed class BallotTypedData
{
    public const string DomainName = "Guardian";

    private readonly JsonObject types = [];

    public static JsonObject Write(Ballot ballot) => new BallotTypedData().Document(ballot);

    private JsonObject Document(Ballot ballot)
    {
        var domain = Struct(
            "StarknetDomain",
            [
                new("name", "shortstring", DomainName),
                new("version", "shortstring", "1"),
                new("chainId", "shortstring", ChainName(ballot.ChainId)),
                new("revision", "shortstring", "1"),
            ]
        );
        var (name, members) = Members(ballot.Action);
        var message = Struct(
            name,
            [.. members, Number("Epoch", ballot.Epoch), Word("Salt", ballot.Salt), Time("Expiry", ballot.Expiry)]
        );
        return new()
        {
            ["types"] = types,
            ["primaryType"] = name,
            ["domain"] = domain,
            ["message"] = message,
        };
    }

    private (string Name, Member[] Members) Members(AccountAction action) =>
        action switch
        {
            Freeze => ("Freeze", []),
            Unfreeze => ("Unfreeze", []),
            Rotate => ("Rotate", []),
            Grant grant => (
                "Grant",
                [
                    Word("Token", grant.Token, "ContractAddress"),
                    Number("Amount", grant.Amount),
                    Time("Until", grant.Until),
                ]
            ),
            RunCalls run => ("Run Calls", [Structs("Calls", "Call", run.Calls, new(default, default, []), Members)]),
            MakeChange make => Members("two parties", make.Change),
            Propose propose => Members(PartyName(propose.Party), propose.Change),
            CancelProposal cancel => (
                "Cancel Proposal",
                [new("Party", "shortstring", PartyName(cancel.Party)), Word("Proposal", cancel.Id)]
            ),
            RemoveCall remove => (
                "Remove Call",
                [Word("Contract", remove.Contract, "ContractAddress"), Word("Selector", remove.Selector, "selector")]
            ),
            SignMessage sign => ("Sign Message", [Word("Hash", sign.Hash)]),
            Confirm confirm => ("Confirm", [Word("Proposal", confirm.Proposal)]),
            SetContact set => (
                "Set Contact",
                [
                    new("Email", "string", set.Contact.Email ?? ""),
                    new("Webhook", "string", set.Contact.Webhook ?? ""),
                    Time("Issued", set.Issued),
                ]
            ),
            _ => throw new FormatException("A ballot needs an action that this version knows."),
        };

    private (string Name, Member[] Members) Members(string by, Change change)
    {
        var (name, members) = change switch
        {
            NewOwnerKey owner => ("Set Owner Key", [Word("Key", owner.Key)]),
            NewRecoveryKey recovery => ("Set Recovery Key", [Word("Key", recovery.Key)]),
            NewGuardians { Guardians: var set } => (
                "Set Guardians",
                [new("Quorum", "u128", set.Quorum), Words("Guardians", set.Keys.Select(key => key.Value))]
            ),
            NewPolicy { SetsExtension: true } policy => ("Set Extended Policy", ExtendedMembers(policy.Policy)),
            NewPolicy policy => ("Set Policy", [new("Policy", "Policy", Struct("Policy", Members(policy.Policy)))]),
            NewCode code => ("Upgrade", new[] { Word("Class Hash", code.ClassHash, "ClassHash") }),
            _ => throw new FormatException("The action needs a change that this version knows."),
        };
        return (name, [new("By", "shortstring", by), .. members]);
    }

    private Member[] Members(Policy policy) =>
        [
            Structs("Caps", "Cap", policy.Caps, new(default, 0, default), Members),
            new("Window", "u128", (long)policy.Window.TotalSeconds),
            new("Security Period", "u128", (long)policy.SecurityPeriod.TotalSeconds),
            Number("Fee Budget", policy.FeeBudget),
            new("Allow Unlisted", "bool", policy.AllowUnlisted),
            new("Allow Permits", "bool", policy.AllowPermits),
            Words("Answer Keys", policy.AnswerKeys),
            new("Alert Share", "u128", policy.AlertShare),
            new("Drain Share", "u128", policy.DrainShare),
            new("Act On Silence", "bool", policy.ActOnSilence),
        ];

    private Member[] ExtendedMembers(Policy policy) =>
        [
            new("Policy", "Policy", Struct("Policy", Members(policy))),
            new("Lists Calls", "bool", policy.Calls is not null),
            Structs("Calls", "Listed Call", policy.Calls ?? [], new(default, default), Members),
            Structs("Trusted", "Trusted", policy.Trusted ?? [], new(default, []), Members),
            Number("Total", policy.Total?.Amount ?? Amount.Zero),
            Structs("Weights", "Weight", policy.Total?.Weights ?? [], new(default, default), Members),
            new("Allow Logins", "bool", policy.AllowLogins),
        ];

    private Member[] Members(ListedCall call) =>
        [
            Word("Contract", call.Contract, "ContractAddress"),
            Word("Selector", call.Selector, "selector"),
            new("Self At", "u128*", new JsonArray([.. call.SelfAt.Select(offset => (JsonNode)offset)])),
            Structs("Pins", "Pin", call.Pins, new(0, default), pin =>
                [new("Offset", "u128", pin.Offset), Word("Value", pin.Value)]
            ),
            Addresses("Takes", call.Takes),
        ];

    private static Member[] Members(TrustedRecipient recipient) =>
        [Word("Address", recipient.Address, "ContractAddress"), Addresses("Tokens", recipient.Tokens)];

    private static Member[] Members(TokenWeight weight) =>
        [Word("Token", weight.Token, "ContractAddress"), Number("Value", weight.Value)];

    private static Member[] Members(Cap cap) =>
        [Word("Token", cap.Token, "ContractAddress"), new("Share", "u128", cap.Share), Number("Amount", cap.Amount)];

    private static Member[] Members(Call call) =>
        [
            Word("To", call.To, "ContractAddress"),
            Word("Selector", call.Selector, "selector"),
            Words("Calldata", call.Calldata),
        ];

    private JsonObject Struct(string name, Member[] members)
    {
        types[name] = new JsonArray([.. members.Select(m => new JsonObject { ["name"] = m.Name, ["type"] = m.Type })]);
        return new(members.Select(member => KeyValuePair.Create<string, JsonNode?>(member.Name, member.Value)));
    }

    /// <param name="sample">Declares the type, which an empty list needs too.</param>
    private Member Structs<T>(string name, string type, IEnumerable<T> items, T sample, Func<T, Member[]> members)
    {
        Struct(type, members(sample));
        return new(
            name,
            type + "*",
            new JsonArray([
                .. items.Select(item =>
                    Struct(type, members(item ?? throw new FormatException($"{name} holds a null.")))
                ),
            ])
        );
    }

    private static string PartyName(Party party) =>
        party switch
        {
            Party.Owner => "owner",
            Party.Recovery => "recovery key",
            Party.Quorum => "quorum",
            _ => throw new FormatException("The action needs a party that this version knows."),
        };

    // Typed data reads text that looks like a number as that number.
    private static string ChainName(Felt id) =>
        id.TryToShortString(out var name) && name is [var first, ..] && char.IsAsciiLetter(first)
            ? name
            : id.ToString();

    private static Member Word(string name, Felt value, string type = "felt") => new(name, type, value.ToString());

    private static Member Words(string name, IEnumerable<Felt> values) =>
        new(name, "felt*", new JsonArray([.. values.Select(value => (JsonNode)value.ToString())]));

    private static Member Addresses(string name, IEnumerable<Address> addresses) =>
        Words(name, addresses.Select(address => (Felt)address)) with
        {
            Type = "ContractAddress*",
        };

    private static Member Number(string name, Amount value) => new(name, "u128", value.ToString());

    private static Member Time(string name, DateTimeOffset value) => new(name, "timestamp", value.ToUnixTimeSeconds());

    private sealed record Member(string Name, string Type, JsonNode Value);
}
