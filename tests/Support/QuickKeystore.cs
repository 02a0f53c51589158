using System.Security.Cryptography;
using System.Text.Json;
using Guardian.Starknet;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Security;

namespace Guardian.Support;

/// <summary>Keystores of one PBKDF2 round. The product's own take half a second each to write and to open.</summary>
internal static class QuickKeystore
{
    public static string Json(PrivateKey key, string password)
    {
        var (salt, iv, secret, mac) = (
            RandomNumberGenerator.GetBytes(16),
            RandomNumberGenerator.GetBytes(16),
            new byte[32],
            new byte[32]
        );
        key.ExportBigEndian(secret);
        var derived = Rfc2898DeriveBytes.Pbkdf2(password, salt, 1, HashAlgorithmName.SHA256, 32);
        var cipher = CipherUtilities.GetCipher("AES/CTR/NoPadding");
        cipher.Init(true, new ParametersWithIV(new KeyParameter(derived[..16]), iv));
        var ciphertext = cipher.DoFinal(secret);
        var keccak = new KeccakDigest(256);
        keccak.BlockUpdate([.. derived[16..], .. ciphertext]);
        keccak.DoFinal(mac);

        var crypto = new
        {
            cipher = "aes-128-ctr",
            cipherparams = new { iv = Convert.ToHexStringLower(iv) },
            ciphertext = Convert.ToHexStringLower(ciphertext),
            kdf = "pbkdf2",
            kdfparams = new
            {
                c = 1,
                dklen = 32,
                prf = "hmac-sha256",
                salt = Convert.ToHexStringLower(salt),
            },
            mac = Convert.ToHexStringLower(mac),
        };
        return JsonSerializer.Serialize(new { crypto, version = 3 });
    }
}
