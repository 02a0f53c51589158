using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Guardian.Starknet.Json;
using Org.BouncyCastle.Crypto.Generators;

namespace Guardian.Starknet.Keys;

/// <summary>How a keystore stretches its password. A file chooses the cost, so the cost is bounded.</summary>
internal abstract class KeyDerivation
{
    private const int KeyLength = 32;

    /// <summary>128 MiB and about half a second: sixteen times starkli's cost, which it reads all the same.</summary>
    public static KeyDerivation CreateDefault() => new Scrypt(RandomNumberGenerator.GetBytes(32), 1 << 17, 8, 1);

    public static KeyDerivation Read(JsonField crypto)
    {
        var parameters = crypto["kdfparams"];
        var salt = parameters["salt"].Bytes(1, 1024);

        // Only the first 32 bytes are used, and they do not depend on how many follow.
        parameters["dklen"].Int32(KeyLength, 255);
        return crypto["kdf"].Text().Trim() switch
        {
            "scrypt" => Scrypt.Read(parameters, salt),
            "pbkdf2" => parameters["prf"].Text().Trim() == "hmac-sha256"
                ? new Pbkdf2(salt, parameters["c"].Int32(1, 10_000_000))
                : throw parameters["prf"].Unexpected("hmac-sha256"),
            _ => throw crypto["kdf"].Unexpected("scrypt or pbkdf2"),
        };
    }

    /// <summary>The cipher's key and then the MAC's, which the caller must clear.</summary>
    public byte[] Derive(ReadOnlySpan<char> password)
    {
        var utf8 = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(password), pinned: true);
        Encoding.UTF8.GetBytes(password, utf8);
        try
        {
            return Stretch(utf8);
        }
        finally
        {
            CryptographicOperations.ZeroMemory(utf8);
        }
    }

    public abstract void WriteTo(JsonObject crypto);

    protected abstract byte[] Stretch(byte[] password);

    private sealed class Scrypt(byte[] salt, int n, int r, int p) : KeyDerivation
    {
        public static Scrypt Read(JsonField json, byte[] salt)
        {
            int n = json["n"].Int32(2, 1 << 21),
                r = json["r"].Int32(1, 32),
                p = json["p"].Int32(1, 16);
            if (!int.IsPow2(n) || (r == 1 && n >= 1 << 16))
                throw json["n"].Unexpected("a power of two below 2^(16 r)");

            // The limit on memory is what geth's standard setting takes.
            var memory = 128L * n * r;
            return memory <= 256 << 20 && memory * p <= 1 << 30
                ? new(salt, n, r, p)
                : throw json.Error("asks too much: 128 n r may be up to 256 MiB, and p times that up to 1 GiB");
        }

        public override void WriteTo(JsonObject crypto)
        {
            crypto["kdf"] = "scrypt";
            crypto["kdfparams"] = new JsonObject
            {
                ["dklen"] = KeyLength,
                ["n"] = n,
                ["r"] = r,
                ["p"] = p,
                ["salt"] = Convert.ToHexStringLower(salt),
            };
        }

        protected override byte[] Stretch(byte[] password) => SCrypt.Generate(password, salt, n, r, p, KeyLength);
    }

    private sealed class Pbkdf2(byte[] salt, int rounds) : KeyDerivation
    {
        public override void WriteTo(JsonObject crypto)
        {
            crypto["kdf"] = "pbkdf2";
            crypto["kdfparams"] = new JsonObject
            {
                ["dklen"] = KeyLength,
                ["c"] = rounds,
                ["prf"] = "hmac-sha256",
                ["salt"] = Convert.ToHexStringLower(salt),
            };
        }

        protected override byte[] Stretch(byte[] password) =>
            Rfc2898DeriveBytes.Pbkdf2(password, salt, rounds, HashAlgorithmName.SHA256, KeyLength);
    }
}
