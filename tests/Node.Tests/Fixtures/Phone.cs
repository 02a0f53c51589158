using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>Chromium at a phone's size, with a virtual authenticator for passkeys.</summary>
internal sealed class Phone(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public IPage Page => page;

    /// <summary>
    /// Script errors, breaches of the content security policy, and requests to anything but our own nodes.
    /// </summary>
    public IReadOnlyCollection<string> Faults => faults;

    public static string Require() => Prerequisites.Program("chromium");

    public static async Task<Phone> OpenAsync(string timeZone = "UTC")
    {
        var path = Require();
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = path, Args = ["--disable-gpu", "--disable-quic"] }
        );
        var page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 390, Height = 844 },
                DeviceScaleFactor = 2,
                TimezoneId = timeZone,
            }
        );
        page.SetDefaultTimeout(90_000);

        var devTools = await page.Context.NewCDPSessionAsync(page);
        await devTools.SendAsync("WebAuthn.enable");
        await devTools.SendAsync(
            "WebAuthn.addVirtualAuthenticator",
            new()
            {
                ["options"] = new
                {
                    protocol = "ctap2",
                    transport = "internal",
                    hasResidentKey = true,
                    hasUserVerification = true,
                    isUserVerified = true,
                },
            }
        );

        var phone = new Phone(playwright, browser, page);
        page.PageError += (_, error) => phone.faults.Enqueue(error);
        page.Console += (_, message) => phone.FaultIf(message.Text.Contains("Content Security Policy"), message.Text);
        page.Request += (_, request) =>
            phone.FaultIf(!new Uri(request.Url).Host.EndsWith("localhost", StringComparison.Ordinal), request.Url);
        return phone;
    }

    public Task OpenAsync(Uri url) => page.GotoAsync(url.AbsoluteUri);

    public Task HeadlineAsync(string text) =>
        page.GetByRole(AriaRole.Heading, new() { Name = text, Level = 1 }).WaitForAsync();

    public Task ShowsAsync(string text) => page.GetByText(text).First.WaitForAsync();

    public Task PressAsync(string button) => page.GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();

    /// <summary>Makes a passkey at an operator's own page, and returns its hash.</summary>
    public async Task<Felt> MakePasskeyAsync(Operator site)
    {
        await OpenAsync(new Uri(site.PageUrl, "passkey"));
        await PressAsync("Make a passkey");
        return Felt.Parse(await page.Locator("#hash").InnerTextAsync());
    }

    /// <summary>Follows the account page to a guardian's, where the action is shown, and answers there.</summary>
    public async Task AnswerAsync(Operator guardian, string title)
    {
        await page.GetByRole(AriaRole.Link, new() { Name = $"Continue to {guardian.Name}" }).ClickAsync();
        await HeadlineAsync(title);
        Assert.Equal(guardian.PageUrl.Host, new Uri(page.Url).Host);
        await SnapAsync("guardian");
        await PressAsync("Confirm with my passkey");
        await ShowsAsync($"{guardian.Name}: voted");
    }

    /// <summary>
    /// Checks that the page fits the phone. With GUARDIAN_SCREENSHOTS set to a folder, saves it in light and dark.
    /// </summary>
    public async Task SnapAsync(string name)
    {
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            $"{name} scrolls sideways."
        );
        if (Environment.GetEnvironmentVariable("GUARDIAN_SCREENSHOTS") is not { } folder)
            return;
        foreach (var scheme in new[] { ColorScheme.Dark, ColorScheme.Light })
        {
            await page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await page.ScreenshotAsync(
                new() { Path = Path.Combine(folder, $"{name}-{scheme}.png".ToLowerInvariant()), FullPage = true }
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }

    private void FaultIf(bool isFault, string what)
    {
        if (isFault)
            faults.Enqueue(what);
    }
}
