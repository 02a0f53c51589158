using System.Buffers.Text;
using Fido2NetLib;
using Fido2NetLib.Objects;
using Guardian.Protocol.Answers;
using Guardian.Silo.Http;
using Guardian.Silo.Storage;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Pages;

/// <summary>What a browser gives for a new passkey, each part in base64url.</summary>
internal sealed record NewPasskey(string Id, string Challenge, string ClientData, string Attestation);

/// <summary>What a browser gives for a passkey's answer, each part in base64url.</summary>
internal sealed record PasskeyAssertion(string Id, string ClientData, string AuthenticatorData, string Signature);

/// <summary>
/// The passkeys made at this node's own origin. Both methods return the hash by which a policy lists one.
/// </summary>
internal sealed class Passkeys(Database database, Site site, TimeProvider clock)
{
    private const int MaxPartLength = 16 << 10;

    private Fido2 Party =>
        new(
            new()
            {
                RPID = site.Url.IdnHost,
                RPName = "Guardian",
                Origins = new HashSet<string> { site.Url.GetLeftPart(UriPartial.Authority) },
            }
        );

    /// <summary>Anyone may register one, with a challenge of their own: its power comes from a policy alone.</summary>
    public async Task<Felt> RegisterAsync(NewPasskey passkey)
    {
        var id = Decode(passkey.Id);
        var options = Party.RequestNewCredential(
            new()
            {
                User = new()
                {
                    Id = [1],
                    Name = "user",
                    DisplayName = "user",
                },
                AuthenticatorSelection = new() { UserVerification = UserVerificationRequirement.Required },
            }
        );
        options.Challenge = Decode(passkey.Challenge);
        var made = await Verified(() =>
            Party.MakeNewCredentialAsync(
                new()
                {
                    AttestationResponse = new()
                    {
                        Id = passkey.Id,
                        RawId = id,
                        Type = PublicKeyCredentialType.PublicKey,
                        Response = new()
                        {
                            ClientDataJson = Decode(passkey.ClientData),
                            AttestationObject = Decode(passkey.Attestation),
                            Transports = [],
                        },
                    },
                    OriginalOptions = options,
                    IsCredentialIdUniqueToUserCallback = async (candidate, _) =>
                        await FindAsync(candidate.CredentialId) is null,
                }
            )
        );
        await database.ExecuteAsync(
            "insert into passkey (credential_id, public_key, created_at) values ($1, $2, $3)",
            made.Id,
            made.PublicKey,
            clock.GetUtcNow().UtcDateTime.ToString("O")
        );
        return AnswerKeys.Hash(site.Url.IdnHost, made.PublicKey);
    }

    /// <summary>Requires that the user was verified, at this origin, with the ballot's hash as the challenge.</summary>
    public async Task<Felt> VerifyAsync(PasskeyAssertion assertion, Felt ballotHash)
    {
        var id = Decode(assertion.Id);
        var publicKey = await FindAsync(id) ?? throw Bad("It was not made at this guardian.");
        await Verified(() =>
            Party.MakeAssertionAsync(
                new()
                {
                    AssertionResponse = new()
                    {
                        Id = assertion.Id,
                        RawId = id,
                        Type = PublicKeyCredentialType.PublicKey,
                        Response = new()
                        {
                            ClientDataJson = Decode(assertion.ClientData),
                            AuthenticatorData = Decode(assertion.AuthenticatorData),
                            Signature = Decode(assertion.Signature),
                        },
                    },
                    OriginalOptions = new()
                    {
                        Challenge = ballotHash.ToBigEndian(),
                        RpId = site.Url.IdnHost,
                        UserVerification = UserVerificationRequirement.Required,
                    },
                    StoredPublicKey = publicKey,

                    // Synced passkeys keep no counter, and a replayed answer is for the same ballot, which works once.
                    StoredSignatureCounter = 0,
                    IsUserHandleOwnerOfCredentialIdCallback = (_, _) =>
                        throw new InvalidOperationException("No user handle is passed on."),
                }
            )
        );
        return AnswerKeys.Hash(site.Url.IdnHost, publicKey);
    }

    private async Task<byte[]?> FindAsync(byte[] id) =>
        (
            await database.QueryAsync(
                "select public_key from passkey where credential_id = $1",
                row => (byte[])row[0],
                id
            )
        ).SingleOrDefault();

    private static async Task<T> Verified<T>(Func<Task<T>> verify)
    {
        try
        {
            return await verify();
        }
        catch (Exception error) when (error is not (Refusal or System.Data.Common.DbException))
        {
            // Malformed CBOR, ASN.1 and JSON each come out of the library as an exception of their own.
            throw Bad(error is Fido2VerificationException ? error.Message : "It is malformed.");
        }
    }

    private static byte[] Decode(string text) =>
        text.Length is > 0 and <= MaxPartLength && Base64Url.IsValid(text)
            ? Base64Url.DecodeFromChars(text)
            : throw Bad("A part is not base64url of at most 16 KiB.");

    private static Refusal Bad(string why) =>
        new(StatusCodes.Status403Forbidden, "bad_passkey", $"The passkey was not accepted. {why}");
}
