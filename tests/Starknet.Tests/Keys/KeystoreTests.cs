using System.Security.Cryptography;
using System.Text;
using Guardian.Starknet.Keys;

namespace Guardian.Starknet.Tests.Keys;

public sealed class KeystoreTests : IDisposable
{
    private const string Password = "pässword";

    // The key 0x1234, encrypted by Node's crypto with starkli's settings. The IV's low half carries into its high half.
    private const string Scrypt = """
        {"version": 3, "id": "00000000-0000-4000-8000-000000000000", "crypto": {
          "cipher": "aes-128-ctr", "cipherparams": {"iv": "0000000000000001ffffffffffffffff"},
          "kdf": "scrypt", "kdfparams": {"dklen": 32, "n": 8192, "r": 8, "p": 1, "salt": "0102030405060708"},
          "ciphertext": "d5807bf6f19ca55cb1fc2a8c555fd45e1ad1e3508b4ae9a6f884879e1e7d7754",
          "mac": "d5d33c9aab95abc8284d595733039b1d363889d327844306169a50b5cbab2266"}}
        """;

    private const string Pbkdf2 = """
        {"version": 3, "Crypto": {
          "cipher": "aes-128-ctr", "cipherparams": {"iv": "0000000000000001ffffffffffffffff"},
          "kdf": "pbkdf2", "kdfparams": {"dklen": 32, "c": 1000, "prf": "hmac-sha256", "salt": "0102030405060708"},
          "ciphertext": "bda670cd61d614396997eed9f02a9be0f09235b3e88eb2b39849dd054e7a5be6",
          "mac": "db2215ffada1224aa94f4ca5cdd06e14dc75196c65cf26888ed283cd15b51b97"}}
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(Scrypt)]
    [InlineData(Pbkdf2)]
    public void Another_implementations_keystore_opens(string json) =>
        Assert.Equal(PrivateKey.Parse("0x1234").PublicKey, Parse(json).Decrypt(Password).PublicKey);

    [Fact]
    public void A_saved_keystore_is_private_opens_again_and_is_never_overwritten()
    {
        var path = Path.Combine(folder.FullName, "key.json");
        using var key = PrivateKey.Generate();
        Keystore.Encrypt(key, Password).Save(path);

        Assert.Throws<IOException>(() => Parse(Scrypt).Save(path));
        Assert.Equal(key.Sign(1), Keystore.Parse(File.ReadAllBytes(path)).Decrypt(Password).Sign(1));
        Assert.Contains($"\"public_key\":\"{key.PublicKey}\"", File.ReadAllText(path));
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
    }

    [Theory]
    [InlineData("d5807bf6", "d5807bf7", Password, "password is wrong, or the keystore is damaged")]
    [InlineData("d5807bf6", "d5807bf6", "password", "password is wrong")]
    [InlineData("\"version\"", "\"public_key\": \"0x1\", \"version\"", Password, "does not match its public_key")]
    [InlineData("0000000000000001ffff", "0000000000000002ffff", Password, "holds no Stark key")]
    public void A_wrong_password_or_damage_yields_no_key(
        string original,
        string changed,
        string password,
        string expected
    )
    {
        var keystore = Parse(Scrypt.Replace(original, changed));
        Assert.Contains(expected, Assert.Throws<CryptographicException>(() => keystore.Decrypt(password)).Message);
    }

    [Theory]
    [InlineData(Scrypt, "\"n\": 8192", "\"n\": 1073741824", "crypto.kdfparams.n must be")]
    [InlineData(Scrypt, "\"n\": 8192", "\"n\": 524288", "256 MiB")]
    [InlineData(Scrypt, "\"n\": 8192", "\"n\": 8191", "power of two")]
    [InlineData(Scrypt, "\"p\": 1", "\"p\": 1000", "crypto.kdfparams.p must be")]
    [InlineData(Scrypt, "\"dklen\": 32", "\"dklen\": 16", "dklen must be")]
    [InlineData(Scrypt, "\"version\": 3", "\"version\": 4", "version must be 3")]
    [InlineData(Scrypt, "aes-128-ctr", "aes-128-cbc", "must be aes-128-ctr")]
    [InlineData(Scrypt, "\"scrypt\"", "\"argon2\"", "scrypt or pbkdf2")]
    [InlineData(Scrypt, "ffffffffffffffff", "", "iv must be 16 bytes")]
    [InlineData(Pbkdf2, "\"c\": 1000", "\"c\": 2000000000", "kdfparams.c must be")]
    public void A_malformed_or_costly_keystore_is_refused(
        string json,
        string original,
        string changed,
        string expected
    ) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(() => Parse(json.Replace(original, changed))).Message);

    private static Keystore Parse(string json) => Keystore.Parse(Encoding.UTF8.GetBytes(json));
}
