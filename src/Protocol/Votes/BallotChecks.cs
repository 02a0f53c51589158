using System.Net.Mail;
using System.Text.Json;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Starknet.Messages;

namespace Guardian.Protocol.Votes;

/// <summary>What makes a ballot unfit to show or sign, whatever the account's state.</summary>
internal static class BallotChecks
{
    public const int MaxCalls = 32;
    public const int MaxCalldata = 2000;
    public const int MaxTypedDataLength = 16 * 1024;
    public const int MaxVotes = 18;

    private static readonly Felt[] OwnDomains =
        [Felt.FromShortString(BallotTypedData.DomainName), Felt.FromShortString("Account.execute_from_outside")];

    /// <summary>The hash of a well-formed ballot.</summary>
    /// <exception cref="FormatException">It is not one; the message says why.</exception>
    public static Felt CheckedHash(SignedBallot signed)
    {
        if (signed.Votes.Count > MaxVotes || signed.Votes.Any(vote => vote is null))
            throw new FormatException($"A ballot holds at most {MaxVotes} votes, and no null.");
        return Fault(signed.Ballot) is { } fault ? throw new FormatException(fault) : signed.Ballot.Hash();
    }

    private static string? Fault(Ballot ballot) => ballot.Action switch
    {
        RunCalls { Calls.Count: 0 or > MaxCalls } => $"A ballot runs 1 to {MaxCalls} calls.",
        RunCalls run when run.Calls.Sum(call => call?.Calldata.Count) > MaxCalldata =>
            $"A ballot's calls hold at most {MaxCalldata} felts.",
        Propose { Party: not Party.Owner, Change: not NewOwnerKey } => "Only the owner can propose anything but a new owner key.",
        SignMessage sign => Fault(sign, ballot.Account),
        SetContact set => Fault(set.Contact),
        _ => null,
    };

    private static string? Fault(SignMessage sign, Address account)
    {
        if (sign.TypedData is not { Length: <= MaxTypedDataLength } json)
            return $"A message to sign comes with its typed data, of at most {MaxTypedDataLength} characters.";
        if (TypedData.Parse(json).MessageHash(account) != sign.Hash)
            return "The typed data does not give the hash that is to be signed.";

        // A short string may also be written as its number, which hashes the same.
        using var document = JsonDocument.Parse(json);
        if (!document.RootElement.GetProperty("domain").TryGetProperty("name", out var name))
            return "The typed data's domain has no name.";
        var text = name.ToString().Trim();
        if (text is ['+' or '-', ..] or ['0', 'o' or 'O' or 'b' or 'B', ..])
            return "The typed data's domain name is a number in an unusual spelling.";
        return OwnDomains.Any(own => Felt.TryParse(text, out var number) ? number == own : own.TryToShortString(out var word) && word == text)
            ? "Guardians sign no message in Guardian's own domains, where it could pass for a vote or an outside execution."
            : null;
    }

    private static string? Fault(Contact contact)
    {
        static bool IsPlain(string text, int limit) => text.Length <= limit && !text.AsSpan().ContainsAnyExceptInRange('!', '~');

        if (contact is { Email: null, Webhook: null })
            return "A contact needs an email address or a webhook.";
        if (contact.Email is { } email && !(IsPlain(email, 254) && MailAddress.TryCreate(email, out var parsed) && parsed.Address == email))
            return "The email address must be a bare ASCII address of at most 254 characters, such as ada@example.org.";
        if (contact.Webhook is { } webhook
            && !(IsPlain(webhook, 2000) && Uri.TryCreate(webhook, UriKind.Absolute, out var url) && url is { Scheme: "https" or "http", UserInfo: "" }))
        {
            return "The webhook must be an ASCII http or https URL of at most 2,000 characters, with no user name.";
        }

        return null;
    }
}
