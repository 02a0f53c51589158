using System.Net.Mail;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Messages;

namespace Guardian.Protocol.Votes;

/// <summary>What makes a ballot unfit to show or sign, whatever the account's state.</summary>
internal static class BallotChecks
{
    public const int MaxCalls = 32;
    public const int MaxCalldata = 2000;
    public const int MaxTypedDataLength = 16 * 1024;
    public const int MaxVotes = PartyLimits.MaxGuardians + 2;

    private static readonly Felt DomainType = Keccak.Selector(
        """
        "StarknetDomain"("name":"shortstring","version":"shortstring","chainId":"shortstring","revision":"shortstring")
        """
    );

    /// <summary>The hash of a well-formed ballot.</summary>
    /// <exception cref="FormatException">It is not one; the message says why.</exception>
    public static Felt CheckedHash(SignedBallot signed)
    {
        if (signed.Votes.Count > MaxVotes || signed.Votes.Any(vote => vote is null))
            throw new FormatException($"A ballot holds at most {MaxVotes} votes, and no null.");
        return Fault(signed.Ballot) is { } fault ? throw new FormatException(fault) : signed.Ballot.Hash();
    }

    private static string? Fault(Ballot ballot) =>
        ballot.Action switch
        {
            RunCalls { Calls.Count: 0 or > MaxCalls } => $"A ballot runs 1 to {MaxCalls} calls.",
            RunCalls run when run.Calls.Sum(call => call?.Calldata.Count) > MaxCalldata =>
                $"A ballot's calls hold at most {MaxCalldata} felts.",
            Propose { Party: not Party.Owner, Change: not NewOwnerKey } =>
                "Only the owner can propose anything but a new owner key.",
            SignMessage sign => Fault(sign, ballot),
            SetContact set => Fault(set.Contact),
            _ => ballot.Action.ChangeOrNull switch
            {
                NewOwnerKey owner => PartyLimits.OwnerFault(owner.Key),
                NewRecoveryKey recovery => PartyLimits.RecoveryFault(recovery.Key),
                NewGuardians guardians => PartyLimits.GuardiansFault(guardians.Guardians),
                NewPolicy policy => PolicyLimits.Fault(policy.Policy, ballot.Account),
                _ => null,
            },
        };

    private static string? Fault(SignMessage sign, Ballot ballot)
    {
        if (sign.TypedData is not { Length: <= MaxTypedDataLength } json)
            return $"A message to sign comes with its typed data, of at most {MaxTypedDataLength} characters.";
        var message = TypedData.Parse(json);
        if (message.MessageHash(ballot.Account) != sign.Hash)
            return "The typed data does not give the hash that is to be signed.";

        // Hashes are compared, since a domain can be spelt in many ways.
        return
            message.DomainHash == Domain(BallotTypedData.DomainName, 1)
            || message.DomainHash == Domain("Account.execute_from_outside", 2)
            ? "Guardians sign no message in Guardian's own domains, where it could pass for a vote or an outside "
                + "execution."
            : null;

        Felt Domain(string name, uint version) =>
            Poseidon.HashMany(DomainType, Felt.FromShortString(name), version, ballot.ChainId, Felt.One);
    }

    private static string? Fault(Contact contact)
    {
        static bool IsPlain(string text, int limit) =>
            text.Length <= limit && !text.AsSpan().ContainsAnyExceptInRange('!', '~');

        if (contact is { Email: null, Webhook: null })
            return "A contact needs an email address or a webhook.";
        if (
            contact.Email is { } email
            && !(IsPlain(email, 254) && MailAddress.TryCreate(email, out var parsed) && parsed.Address == email)
        )
        {
            return "The email address must be a bare ASCII address of at most 254 characters, such as ada@example.org.";
        }

        if (
            contact.Webhook is { } webhook
            && !(
                IsPlain(webhook, 2000)
                && Uri.TryCreate(webhook, UriKind.Absolute, out var url)
                && url is { Scheme: "https" or "http", UserInfo: "" }
            )
        )
        {
            return "The webhook must be an ASCII http or https URL of at most 2,000 characters, with no user name.";
        }

        return null;
    }
}
