package weft

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/capls/capls/analysis/internal/evidence"
	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/rules/appfolder"
	"github.com/capls/capls/analysis/internal/spelling"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/text"
	"github.com/capls/capls/schema"
)

const (
	fetch          = "net:fetch"
	localhost      = "localhost"
	digits         = "0123456789"
	nameCharacters = "abcdefghijklmnopqrstuvwxyz-" + digits
)

// hostFault says why WEFT does not take a text for a host, or returns "".
func hostFault(host string) string {
	const longestName, longestLabel = 253, 63
	if address, err := netip.ParseAddr(strings.Trim(host, "[]")); host == evidence.AnyResource || err == nil && address.Is4() && host[0] != '[' {
		return ""
	} else if err == nil {
		return "is an IPv6 address"
	}
	switch {
	case host == "":
		return "is empty"
	case strings.Contains(host, "://"):
		return "holds a scheme"
	case strings.Contains(host, "/"):
		return "holds a path"
	case strings.Contains(host, ":"):
		return "holds a port"
	case strings.Contains(host, "*"):
		return "holds a wildcard, which can only stand alone"
	case host != strings.ToLower(host):
		return "holds capital letters"
	case len(host) > longestName:
		return fmt.Sprintf("is longer than %d characters", longestName)
	}
	for label := range strings.SplitSeq(host, ".") {
		switch {
		case label == "":
			return "has an empty part"
		case len(label) > longestLabel:
			return fmt.Sprintf("has a part longer than %d characters", longestLabel)
		case strings.Trim(label, nameCharacters) != "":
			return "holds more than a-z, digits, hyphens and dots"
		case label[0] == '-' || label[len(label)-1] == '-':
			return "has a part that begins or ends with a hyphen"
		}
	}
	if strings.Trim(host[strings.LastIndexByte(host, '.')+1:], digits) == "" {
		return "is neither a name nor an IPv4 address"
	}
	return ""
}

// bareHost takes away what people write around a host: a scheme, a port, a path and capitals.
func bareHost(written string) string {
	if _, rest, found := strings.Cut(written, "://"); found {
		written = rest
	}
	if end := strings.IndexAny(written, ":/?#"); end >= 0 {
		written = written[:end]
	}
	return strings.ToLower(strings.TrimSpace(written))
}

// isPrivate reports whether a host is an address that only a grant of that very address reaches.
func isPrivate(host string) bool {
	if host == "" || host[0] > '9' {
		return false
	}
	address, err := netip.ParseAddr(host)
	return err == nil && (!address.IsGlobalUnicast() || address.IsPrivate() || sharedAddresses.Contains(address))
}

// sharedAddresses are those behind a carrier's NAT.
var sharedAddresses = netip.PrefixFrom(netip.AddrFrom4([4]byte{100, 64}), 10)

func isLocalName(host string) bool {
	return host == localhost || strings.HasSuffix(host, "."+localhost)
}

func covers(granted, needed evidence.Right) bool {
	return manifest.Covers(granted, needed) && (granted.Resource != evidence.AnyResource || !isPrivate(needed.Resource))
}

// resolveHost leaves nothing to judge of an entry that [checkHosts] reports.
func resolveHost(_ *manifest.Manifest, grant *manifest.Grant) {
	if grant.Capability.Name != fetch {
		return
	}
	if host := grant.Gives[0].Resource; hostFault(host) != "" {
		grant.Gives, grant.Unknown = nil, "the entry does not name a host"
	} else if isLocalName(host) {
		grant.Gives = nil
	}
}

// maxHostFaults bounds the work on a huge list that is wrong throughout; fewer are shown.
const maxHostFaults = 250

func checkHosts(m *manifest.Manifest) (findings []manifest.Finding) {
	for _, item := range names(declared(m)) {
		finding, found := checkHost(m, item)
		if !found {
			continue
		}
		finding.Capability = item.Text()
		if remove := appfolder.Remove(m, item, item.Text()); len(finding.Fixes) == 0 || finding.Fixes[0].Title != remove.Title {
			finding.Fixes = append(finding.Fixes, remove)
		}
		if findings = append(findings, finding); len(findings) == maxHostFaults {
			break
		}
	}
	return findings
}

func checkHost(m *manifest.Manifest, item syntax.Node) (finding manifest.Finding, found bool) {
	name := item.Text()
	capability, host := m.Lookup(name)
	switch {
	case capability == nil:
		return checkMisspeltFetch(m, item)
	case capability.Name != fetch:
		return finding, false
	case isLocalName(host):
		effect := schema.Effect{Severity: schema.Warning, So: "every fetch from it is denied"}
		return fault(manifest.NoEffect, item.Span(), "a name reaches only public addresses and "+text.Quote(host)+" has none", effect,
			"grant and fetch 127.0.0.1", changeHost(m, item, "127.0.0.1", manifest.Offered)...), true
	}
	why := hostFault(host)
	if why == "" {
		return finding, false
	}
	meant, safety, advice := strings.TrimSuffix(bareHost(host), "."), manifest.Safe, ""
	if domain, isPattern := strings.CutPrefix(meant, "*."); isPattern {
		meant, safety, advice = domain, manifest.Offered, "list each host"
	}
	finding = fault(manifest.UnknownCapability, item.Span(), "the host in "+text.Quote(name)+" "+why, rejected, advice)
	if meant != evidence.AnyResource && !strings.ContainsAny(host, "@[") && strings.Count(host, ":") <= 2 && !strings.Contains(host, "::") {
		finding.Fixes = changeHost(m, item, meant, safety)
	}
	return finding, true
}

// checkMisspeltFetch covers what the generic search for typos cannot: a name with a host after it, or without one.
func checkMisspeltFetch(m *manifest.Manifest, item syntax.Node) (finding manifest.Finding, found bool) {
	parts := append(strings.SplitN(item.Text(), ":", 3), "", "")
	head, host := parts[0]+":"+parts[1], parts[2]
	switch {
	case item.Text() == fetch:
		finding = fault(manifest.UnknownCapability, item.Span(), `"net:fetch" names no host`, rejected, `write "net:fetch:<host>"`)
		for _, host := range fetchedHosts(m) {
			finding.Fixes = append(finding.Fixes, changeHost(m, item, host, manifest.Offered)...)
		}
		finding.Fixes = append(finding.Fixes, changeHost(m, item, evidence.AnyResource, manifest.Offered)...)
		return finding, true
	case hostFault(host) == "" && len(spelling.Nearest(head, []string{fetch})) > 0:
		meant := fetch + ":" + host
		finding = fault(manifest.UnknownCapability, item.Span(), "unknown capability "+text.Quote(item.Text()), rejected,
			"did you mean "+text.Quote(meant)+"?", changeHost(m, item, host, manifest.Safe)...)
		finding.Meant = meant
		return finding, true
	}
	return finding, false
}

// changeHost returns the fix that makes an entry grant a host, if that is valid.
func changeHost(m *manifest.Manifest, item syntax.Node, host string, safety manifest.Safety) []manifest.Fix {
	switch {
	case hostFault(host) != "":
		return nil
	case isDeclared(m, fetch+":"+host):
		remove := appfolder.Remove(m, item, item.Text())
		remove.Safety = safety
		return []manifest.Fix{remove}
	}
	return []manifest.Fix{appfolder.Change(m, item, fetch+":"+host, safety)}
}

// fetchedHosts lists the hosts that the code fetches from and the manifest does not name.
func fetchedHosts(m *manifest.Manifest) (hosts []string) {
	for _, use := range m.Evidence().Uses {
		if right := use.AnyOf[0]; right.Capability == fetch && right.Resource != "" &&
			!slices.Contains(hosts, right.Resource) && !isDeclared(m, fetch+":"+right.Resource) {
			hosts = append(hosts, right.Resource)
		}
	}
	return hosts
}

func suggest(m *manifest.Manifest, key *schema.Key) (suggestions []manifest.Suggestion) {
	if key == m.Definition().GrantsKey.Item {
		for _, host := range fetchedHosts(m) {
			suggestions = append(suggestions, manifest.Suggestion{Value: fetch + ":" + host, Detail: "the code fetches from it"})
		}
	}
	return suggestions
}
